// Package hugepage allocates large arrays on huge pages where the system offers
// them. A solver reads its arrays at random, so small pages thrash the TLB.
package hugepage

import "unsafe"

const worthwhile = 1 << 20 // bytes

// Make is make([]T, length, capacity). Capacity that is never used costs no memory.
func Make[T any](length, capacity int) []T {
	s := make([]T, length, capacity)
	if b := bytesOf(s[:capacity]); len(b) >= worthwhile {
		advise(b)
	}
	return s
}

// Grow returns s with room for n more elements.
func Grow[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(Make[T](0, 2*len(s)+n), s...)
}

// Release gives the memory of the spare capacity of s back to the system, without
// copying s. The elements must hold no pointers.
func Release[T any](s []T) {
	if b := bytesOf(s[len(s):cap(s)]); len(b) >= worthwhile {
		release(b)
	}
}

func bytesOf[T any](s []T) []byte {
	var element T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), uintptr(len(s))*unsafe.Sizeof(element))
}
