package memory

import (
	"fmt"
	"os"
	"strings"
	"unsafe"
)

// The Go runtime ends the process when it cannot map more memory for its heap, and it
// never unmaps any. Under ulimit -v or ulimit -d, the heap must therefore always keep
// some room, either within what it has mapped or in address space that is still free.

const (
	// The heap reserves address space in arenas of this size, and makes it writable in chunks.
	heapArena = 64 << 20
	heapChunk = 4 << 20
	// heapMargin is kept free for the small allocations that do not ask a Budget first.
	heapMargin = 12 << 20
	// runtimeMargin is kept free for what the runtime maps outside of its heap.
	runtimeMargin = 4 << 20
)

// addressLimits are those of ulimit -v and ulimit -d. Each may be Unlimited.
type addressLimits struct{ mapped, writable Size }

func (l addressLimits) any() bool { return l.least() != Unlimited }

func (l addressLimits) least() Size { return min(l.mapped, l.writable) }

// addressRoom is how much more fits within the addressLimits, either as tables or on the heap.
type addressRoom struct{ tables, heap Size }

func (l addressLimits) room(f footprint) addressRoom {
	room := addressRoom{Unlimited, Unlimited}
	if !l.any() {
		return room
	}
	// Only half of the heap's free pages are counted, because they may be scattered and each
	// allocation needs a contiguous run.
	reusable := (metric("/memory/classes/heap/free:bytes") + metric("/memory/classes/heap/released:bytes")) / 2
	if l.mapped != Unlimited {
		room = room.within(l.mapped-f.mapped, reusable+reservedForHeap(), heapArena)
	}
	if l.writable != Unlimited {
		room = room.within(l.writable-f.writable, reusable, heapChunk)
	}
	return room
}

// within lowers r to what fits in free address space, given the spare room that the heap
// has already and the steps in which it grows.
func (r addressRoom) within(free, spare, step Size) addressRoom {
	free = max(free-runtimeMargin, 0)
	keptForHeap := (max(heapMargin-spare, 0) + step - 1) / step * step
	return addressRoom{
		tables: min(r.tables, max(free-keptForHeap, 0)),
		heap:   min(r.heap, max(spare+free/step*step-heapMargin, 0)),
	}
}

// onHeap points to any object on the heap. Its address shows which mapping holds the heap.
var onHeap *byte

func init() { onHeap = new(byte) }

// reservedForHeap returns the part of its last arena that the heap has yet to grow into.
func reservedForHeap() Size {
	maps, _ := os.ReadFile("/proc/self/maps") // If this cannot be read, we assume that nothing is reserved.
	return reservedAfter(string(maps), uintptr(unsafe.Pointer(onHeap)))
}

// reservedAfter follows adjacent mappings from the one that holds an address, and returns
// the size of the first that is only reserved.
func reservedAfter(maps string, address uintptr) Size {
	for line := range strings.Lines(maps) {
		var begin, end uintptr
		var access string
		if _, err := fmt.Sscanf(line, "%x-%x %s", &begin, &end, &access); err != nil || address < begin || address >= end {
			continue
		}
		if access == "---p" {
			return min(Size(end-begin), heapArena)
		}
		address = end
	}
	return 0
}
