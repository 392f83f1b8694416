// Package hugepage allocates large arrays on huge pages where the system offers
// them. A solver reads its arrays at random, so small pages thrash the TLB.
package hugepage

import "unsafe"

const worthwhile = 1 << 20 // bytes

// Make is make([]T, length, capacity). Capacity that is never used costs no memory.
func Make[T any](length, capacity int) []T {
	s := make([]T, length, capacity)
	var element T
	if size := uintptr(capacity) * unsafe.Sizeof(element); size >= worthwhile {
		advise(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), size))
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
