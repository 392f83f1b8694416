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

// New tables are scattered over this range of addresses, so that each is all but sure to have
// free space behind it to grow into. To reserve that space would count against ulimit -v.
const firstPlace, lastPlace uint64 = 0x7000 << 32, 0x7c00 << 32

// mapAt maps zeros at a place, or at a random one if that is nil. The system picks another if it is taken.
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
	if unix.Getrlimit(resource, &limit) != nil || limit.Cur >= math.MaxInt64 {
		return Unlimited
	}
	return Size(limit.Cur)
}
