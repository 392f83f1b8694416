package cdcl

import "unsafe"

// at is &s[i] without the bounds check, unless the build tag "checked" is set.
func at[T any, I ~uint32 | ~int](s []T, i I) *T {
	if checked {
		return &s[i]
	}
	return (*T)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(s)), uintptr(i)*unsafe.Sizeof(s[0])))
}

// header returns the header of a clause. It is valid until the arena grows.
func (a *arena) header(r ref) *header {
	if checked {
		_ = a.words[r+headerWords-1]
	}
	return (*header)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(a.words)), uintptr(r)*4))
}

// literals returns the literals that follow the header in the arena.
func (h *header) literals() []lit {
	return (*[maxClauseSize]lit)(unsafe.Add(unsafe.Pointer(h), 4*headerWords))[:h.size:h.size]
}

// literal is &h.literals()[i] without the bounds check.
func (h *header) literal(i uint32) *lit {
	if checked {
		return &h.literals()[i]
	}
	return (*lit)(unsafe.Add(unsafe.Pointer(h), 4*headerWords+4*uintptr(i)))
}

// cursors returns pointers to the first watch of a list, and past its last.
func (t *watchTable) cursors(s *span) (first, end *watch) {
	pool := t.pool
	if checked {
		pool = pool[:len(pool)+1]
	}
	return at(pool, s.begin), at(pool, s.end)
}

func (w *watch) next() *watch { return (*watch)(unsafe.Add(unsafe.Pointer(w), unsafe.Sizeof(*w))) }

func (w *watch) distanceTo(end *watch) uint32 {
	return uint32((uintptr(unsafe.Pointer(end)) - uintptr(unsafe.Pointer(w))) / unsafe.Sizeof(*w))
}
