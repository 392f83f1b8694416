package memory

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

const canMap = bits.UintSize == 64

var pageSize = os.Getpagesize()

// New tables get random places in this range of addresses, so that each almost certainly has free
// space behind it to grow into. We do not reserve that space, because it would count against ulimit
// -v.
const firstPlace, lastPlace uint64 = 0x7000 << 32, 0x7c00 << 32

// mapAt maps zeroed pages at the given address, or at a random one if that is nil. If the address is
// taken, the system picks another.
func mapAt(place unsafe.Pointer, size int) ([]byte, error) {
	if place == nil {
		place = unsafe.Add(place, firstPlace+rand.Uint64N((lastPlace-firstPlace)/hugePage)*hugePage)
	}
	start, err := unix.MmapPtr(-1, 0, place, uintptr(size), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
	if err != nil {
		return nil, err
	}
	pages := unsafe.Slice((*byte)(start), size)
	_ = unix.Madvise(pages, unix.MADV_HUGEPAGE) // It is only a hint.
	return pages, nil
}

// unmap ignores a failure, which would only leave the pages in use.
func unmap(pages []byte) {
	if len(pages) > 0 {
		_ = unix.MunmapPtr(unsafe.Pointer(&pages[0]), uintptr(len(pages)))
	}
}

func systemLimits() addressLimits {
	return addressLimits{mapped: softLimit(unix.RLIMIT_AS), writable: softLimit(unix.RLIMIT_DATA)}
}

func softLimit(resource int) Size {
	var limit unix.Rlimit
	if err := unix.Getrlimit(resource, &limit); err != nil || limit.Cur >= math.MaxInt64 {
		return Unlimited
	}
	return Size(limit.Cur)
}
