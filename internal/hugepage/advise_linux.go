package hugepage

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Both are only hints, so their errors do not matter.

func advise(b []byte) { _ = unix.Madvise(wholePages(b), unix.MADV_HUGEPAGE) }

func release(b []byte) { _ = unix.Madvise(wholePages(b), unix.MADV_DONTNEED) }

func wholePages(b []byte) []byte {
	page := os.Getpagesize()
	b = b[-uintptr(unsafe.Pointer(&b[0]))%uintptr(page):]
	return b[:len(b)-len(b)%page]
}
