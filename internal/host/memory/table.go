package memory

import (
	"runtime"
	"slices"
	"unsafe"
)

// A table is a large slice without pointers. On Linux it lies outside of Go's heap, in a
// mapping of its own. That way it grows in place, its memory goes back to the system as soon
// as it is freed, and a lack of room is a panic that can be recovered from. It also gets
// huge pages, since a solver reads its tables at random and small pages thrash the TLB.

const (
	// A table smaller than smallestMapping is an ordinary slice on the heap.
	smallestMapping = 1 << 17
	hugePage        = 2 << 20
	// New pages are normally touched at once, so that they count as resident. That is skipped for a
	// request below this share of the limit, as long as half of the limit is free.
	negligibleShare = 0.001
)

// Allocator owns the tables of one engine. A nil Allocator makes ordinary slices. It is
// not safe for concurrent use.
type Allocator struct {
	budget *Budget
	*mappings
}

// mappings are the pages of an Allocator. They are a separate object so that a cleanup can unmap them
// after the Allocator has become unreachable.
type mappings struct {
	live, outgrown [][]byte
	children       []*mappings
	closed         bool
	tenant         *Tenant
}

// NewAllocator returns an allocator whose tables ask the budget before they grow, and
// panic with a TooLargeError if it refuses. The budget may be nil. The tables are valid
// until Close, and only while the Allocator is reachable.
func NewAllocator(budget *Budget) *Allocator {
	a := &Allocator{budget, &mappings{}}
	if budget != nil {
		a.tenant = budget.tenant
	}
	runtime.AddCleanup(a, (*mappings).Close, a.mappings)
	return a
}

// Child returns an allocator whose tables can be freed together. Closing a frees them too.
func (a *Allocator) Child() *Allocator {
	child := &Allocator{a.budget, &mappings{tenant: a.tenant}}
	a.children = append(slices.DeleteFunc(a.children, func(m *mappings) bool { return m.closed }), child.mappings)
	return child
}

// Make returns an empty table with at least the given capacity. Expected is the capacity
// that it is likely to grow to, or 0. The elements must hold no pointers.
func Make[T any](a *Allocator, capacity, expected int) []T {
	size := sizeOf[T](capacity)
	if a == nil || !canMap || sizeOf[T](max(capacity, expected)) < smallestMapping {
		if a != nil {
			a.budget.Require(Size(size))
		}
		return make([]T, 0, max(capacity, expected))
	}
	mapped := roundUp(max(size, 1), pageSize)
	if expected > capacity {
		mapped = roomToGrow(mapped)
	}
	table := a.mapPages(nil, mapped)
	a.live = append(a.live, table)
	return elementsOf[T](table)[:0]
}

// roomToGrow rounds a size up. A huge page is resident as a whole, so a table that would leave most of it empty gets none.
func roomToGrow(size int) int {
	if size < hugePage/2 {
		return roundUp(size, smallestMapping)
	}
	return roundUp(size, hugePage)
}

// Zeros returns a table of n zero elements.
func Zeros[T any](a *Allocator, n int) []T { return Make[T](a, n, n)[:n] }

// Grow returns s with room for n more elements. If the table has to move, its old place
// stays readable until Collect.
func Grow[T any](a *Allocator, s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return grow(a, s, len(s)+n)
}

// Append is append for a table.
func Append[T any](a *Allocator, s []T, elements ...T) []T {
	return append(Grow(a, s, len(elements)), elements...)
}

func grow[T any](a *Allocator, s []T, capacity int) []T {
	i := indexOf(a, s)
	if i >= 0 {
		grown := a.growInPlace(&a.live[i], sizeOf[T](capacity))
		if grown {
			return elementsOf[T](a.live[i])[:len(s)]
		}
	}
	moved := append(Make[T](a, 2*capacity, 0), s...)
	if i >= 0 {
		a.outgrown = append(a.outgrown, a.live[i])
		a.live = slices.Delete(a.live, i, i+1)
	}
	return moved
}

// Trim gives most of the spare capacity of s back to the system, without copying s. There
// is still room for one more element, if there was before.
func Trim[T any](a *Allocator, s []T) []T {
	i := indexOf(a, s)
	if i < 0 {
		return s
	}
	kept := min(roundUp(sizeOf[T](len(s)+1), smallestMapping), len(a.live[i]))
	a.unmap(a.live[i][kept:])
	a.live[i] = a.live[i][:kept:kept]
	return elementsOf[T](a.live[i])[:len(s)]
}

// Free ends the life of a table. No slice of it may be used afterwards.
func Free[T any](a *Allocator, s []T) {
	if i := indexOf(a, s); i >= 0 {
		a.unmap(a.live[i])
		a.live = slices.Delete(a.live, i, i+1)
	}
}

// Keep frees a table, and returns a copy that outlives the allocator. It moves piece by piece, so that the two never exist whole.
func Keep[T any](a *Allocator, s []T) []T {
	kept := make([]T, len(s))
	for piece := smallestMapping; len(s) > 0; {
		rest := max(len(s)-piece, 0)
		copy(kept[rest:], s[rest:])
		s = Trim(a, s[:rest])
	}
	Free(a, s)
	return kept
}

// Collect frees the old places of the tables that have moved. Nothing may point into them.
func (m *mappings) Collect() {
	for _, old := range m.outgrown {
		m.unmap(old)
	}
	m.outgrown = nil
}

// Close frees all tables. A child must make no more afterwards.
func (m *mappings) Close() {
	for _, child := range m.children {
		child.Close()
	}
	m.live, m.outgrown, m.closed = nil, append(m.outgrown, m.live...), true
	m.Collect()
}

// indexOf returns the index of the mapping that s starts, or -1.
func indexOf[T any](a *Allocator, s []T) int {
	if a == nil {
		return -1
	}
	start := unsafe.Pointer(unsafe.SliceData(s))
	return slices.IndexFunc(a.live, func(m []byte) bool { return unsafe.Pointer(unsafe.SliceData(m)) == start })
}

// growInPlace extends a mapping to at least size bytes without moving it. It reports false if another
// mapping is in the way.
func (a *Allocator) growInPlace(table *[]byte, size int) bool {
	if size <= len(*table) {
		return true
	}
	start := unsafe.Pointer(unsafe.SliceData(*table))
	end := unsafe.Add(start, len(*table))
	more := a.mapPages(end, roomToGrow(size)-len(*table))
	if unsafe.Pointer(unsafe.SliceData(more)) != end {
		a.unmap(more)
		return false
	}
	*table = unsafe.Slice((*byte)(start), len(*table)+len(more))
	return true
}

// mapPages maps at the given place if that is free, and otherwise anywhere.
func (a *Allocator) mapPages(place unsafe.Pointer, size int) []byte {
	matters := false
	if Size(size) >= smallRequest && a.budget.Limited() {
		granting.Lock()
		defer granting.Unlock()
		u := a.budget.after(Size(size), forTables)
		if Size(size) > u.left() {
			a.budget.refuse(u.TooLarge)
		}
		matters = u.Used.Above(0.5, u.Limit) || Size(size).Above(negligibleShare, u.Limit)
	}
	pages, err := mapAt(place, size)
	if err != nil {
		a.budget.refuse(TooLargeError{Limit: Used()})
	}
	a.tenant.count(len(pages))
	if matters {
		// Pages count as resident only once they are written. We write them now, so that the next
		// request is judged with these pages included.
		for i := 0; i < size; i += pageSize {
			pages[i] = 0
		}
	}
	return pages
}

func (m *mappings) unmap(pages []byte) {
	m.tenant.count(-len(pages))
	unmap(pages)
}

func roundUp(n, step int) int { return (n + step - 1) / step * step }

func sizeOf[T any](elements int) int {
	var element T
	return elements * int(unsafe.Sizeof(element))
}

func elementsOf[T any](b []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(b))), len(b)/sizeOf[T](1))
}
