package hugepage

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

func advise(b []byte) {
	misaligned := -uintptr(unsafe.Pointer(&b[0])) % uintptr(os.Getpagesize())
	_ = unix.Madvise(b[misaligned:], unix.MADV_HUGEPAGE) // Only a hint.
}
