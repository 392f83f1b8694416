package store

import "unsafe"

// At is &s[i] without the bounds check, unless the build tag "checked" is set.
func At[T any, I ~uint32 | ~int](s []T, i I) *T {
	if checked {
		return &s[i]
	}
	return (*T)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(s)), uintptr(i)*unsafe.Sizeof(s[0])))
}

// Header returns the header of a clause. It is valid until the arena grows.
func (a *Arena) Header(r Ref) *Header {
	if checked {
		_ = a.Words[r+headerWords-1]
	}
	return (*Header)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(a.Words)), uintptr(r)*4))
}

// Literals returns the literals that follow the header in the arena.
func (h *Header) Literals() []Lit {
	return (*[maxClauseSize]Lit)(unsafe.Add(unsafe.Pointer(h), 4*headerWords))[:h.Size:h.Size]
}

// Literal is &h.Literals()[i] without the bounds check.
func (h *Header) Literal(i uint32) *Lit {
	if checked {
		return &h.Literals()[i]
	}
	return (*Lit)(unsafe.Add(unsafe.Pointer(h), 4*headerWords+4*uintptr(i)))
}

// cursors returns pointers to the first watch of a list, and past its last.
func (t *Watches) cursors(s *span) (first, end *Watch) {
	pool := t.Pool
	if checked {
		pool = pool[:len(pool)+1]
	}
	return At(pool, s.begin), At(pool, s.end)
}

func (w *Watch) next() *Watch { return (*Watch)(unsafe.Add(unsafe.Pointer(w), unsafe.Sizeof(*w))) }

func (w *Watch) distanceTo(end *Watch) uint32 {
	return uint32((uintptr(unsafe.Pointer(end)) - uintptr(unsafe.Pointer(w))) / unsafe.Sizeof(*w))
}
