package store

import (
	"math"
	"math/bits"
	"slices"

	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Watch is an entry in a literal's list. While the blocker is true the clause
// need not be read. A binary clause has no Ref: the blocker is its other literal.
type Watch struct {
	Blocker Lit
	Clause  Ref
}

// Binary reports whether the watch is a whole binary clause.
func (w Watch) Binary() bool { return w.Clause == NoRef }

// span locates a list in the pool.
type span struct{ begin, end, limit uint32 }

// Watches keeps one list for each literal in a single pool, which holds no
// pointers. A list that is full moves to the pool's end.
type Watches struct {
	Pool   []Watch // never full, so that a cursor past a list still points into it
	spans  []span
	tables *memory.Allocator
	// checkAbove is the length of the pool at which to ask again whether it may go on growing.
	checkAbove int
}

// Of returns the list of l. It is valid until the next Push or Propagate.
func (t *Watches) Of(l Lit) []Watch {
	s := At(t.spans, l)
	return t.Pool[s.begin:s.end]
}

// Truncate shortens the list of l.
func (t *Watches) Truncate(l Lit, length int) {
	s := At(t.spans, l)
	s.end = s.begin + uint32(length)
}

// Push appends to the list of l.
func (t *Watches) Push(l Lit, w Watch) {
	s := At(t.spans, l)
	if s.end == s.limit {
		t.move(s)
	}
	*At(t.Pool, s.end) = w
	s.end++
}

func (t *Watches) move(s *span) {
	begin, length := len(t.Pool), int(s.end-s.begin)
	room := 2*length + 2
	t.extend(room)
	copy(t.Pool[begin:], t.Pool[s.begin:s.end])
	*s = span{uint32(begin), uint32(begin + length), uint32(begin + room)}
}

func (t *Watches) extend(room int) {
	if uint64(len(t.Pool))+uint64(room) > math.MaxUint32 {
		panic("the watches of one worker need more than 32 GiB")
	}
	t.Pool = memory.Grow(t.tables, t.Pool, room+1)[:len(t.Pool)+room]
}

// Reset empties all lists. Calls to Expect, then one to LayOut, must follow.
func (t *Watches) Reset() { clear(t.spans) }

// Expect announces one push to the list of l.
func (t *Watches) Expect(l Lit) { At(t.spans, l).limit++ }

// LayOut places the lists side by side, with a little more room than was announced.
func (t *Watches) LayOut() {
	total := uint32(0)
	for i := range t.spans {
		s := &t.spans[i]
		room := s.limit + s.limit/4
		*s = span{total, total, total + room}
		total += room
	}
	if t.Pool == nil {
		t.Pool = memory.Make[Watch](t.tables, int(total)+1, 3*int(total))
	}
	t.Pool = memory.Grow(t.tables, t.Pool[:0], int(total)+1)[:total]
	t.checkAbove = len(t.Pool) + t.step()
}

// step is how much the pool grows between two checks.
func (t *Watches) step() int { return max(len(t.Pool)/8, 1<<17) }

// closeGapsIfShort gives back the places that lists have moved away from, if the pool has
// little room left to grow into. The lists keep their order, and so the search is the same.
func (t *Watches) closeGapsIfShort(budget *memory.Budget) {
	const bytesPerWatch = 8
	wanted := memory.Size(2 * t.step() * bytesPerWatch)
	if budget.GrantTables(wanted) < wanted {
		t.closeGaps()
	}
	t.checkAbove = len(t.Pool) + t.step()
}

// closeGaps moves the lists down in the order in which they lie. To find that order without
// a sort, it marks where each starts, and swaps the list's literal in for its first blocker.
func (t *Watches) closeGaps() {
	starts := make([]uint64, len(t.Pool)/64+1)
	for l := range t.spans {
		s := &t.spans[l]
		if s.begin == s.end {
			*s = span{}
			continue
		}
		starts[s.begin/64] |= 1 << (s.begin % 64)
		s.limit, t.Pool[s.begin].Blocker = uint32(t.Pool[s.begin].Blocker), Lit(l)
	}
	end := uint32(0)
	for word, marks := range starts {
		for ; marks != 0; marks &= marks - 1 {
			first := &t.Pool[64*word+bits.TrailingZeros64(marks)]
			s := &t.spans[first.Blocker]
			first.Blocker = Lit(s.limit)
			length := uint32(copy(t.Pool[end:], t.Pool[s.begin:s.end]))
			*s = span{end, end + length, end + length}
			end += length
		}
	}
	t.Pool = memory.Trim(t.tables, t.Pool[:end])
}

func (t *Watches) watchBinary(a, b Lit) {
	t.Push(a, Watch{b, NoRef})
	t.Push(b, Watch{a, NoRef})
}

func (t *Watches) watchClause(r Ref, h *Header) {
	a, b := *h.Literal(0), *h.Literal(1)
	t.Push(a, Watch{b, r})
	t.Push(b, Watch{a, r})
}

// HasBinary reports whether the binary clause of a and b is watched.
func (s *Store) HasBinary(a, b Lit) bool {
	if len(s.Watches.Of(b)) < len(s.Watches.Of(a)) {
		a, b = b, a
	}
	s.Stats.Ticks += Ticks(1 + len(s.Watches.Of(a))/16)
	return slices.Contains(s.Watches.Of(a), Watch{b, NoRef})
}
