package cdcl

import (
	"math"
	"math/bits"

	"github.com/magpie-sat/magpie/internal/host/memory"
)

// watch is an entry in a literal's list. While the blocker is true the clause
// need not be read. A binary clause has no ref: the blocker is its other literal.
type watch struct {
	blocker lit
	clause  ref
}

func (w watch) binary() bool { return w.clause == noRef }

// span locates a list in the pool.
type span struct{ begin, end, limit uint32 }

// watchTable keeps one list for each literal in a single pool, which holds no
// pointers. A list that is full moves to the pool's end.
type watchTable struct {
	pool   []watch // never full, so that a cursor past a list still points into it
	spans  []span
	tables *memory.Allocator
	// checkAbove is the length of the pool at which to ask again whether it may go on growing.
	checkAbove int
}

// of returns the list of l. It is valid until the next push.
func (t *watchTable) of(l lit) []watch {
	s := at(t.spans, l)
	return t.pool[s.begin:s.end]
}

func (t *watchTable) truncate(l lit, length int) {
	s := at(t.spans, l)
	s.end = s.begin + uint32(length)
}

func (t *watchTable) push(l lit, w watch) {
	s := at(t.spans, l)
	if s.end == s.limit {
		t.move(s)
	}
	*at(t.pool, s.end) = w
	s.end++
}

func (t *watchTable) move(s *span) {
	begin, length := len(t.pool), int(s.end-s.begin)
	room := 2*length + 2
	t.extend(room)
	copy(t.pool[begin:], t.pool[s.begin:s.end])
	*s = span{uint32(begin), uint32(begin + length), uint32(begin + room)}
}

func (t *watchTable) extend(room int) {
	if uint64(len(t.pool))+uint64(room) > math.MaxUint32 {
		panic("the watches of one worker need more than 32 GiB")
	}
	t.pool = memory.Grow(t.tables, t.pool, room+1)[:len(t.pool)+room]
}

// reset empties all lists. Calls to expect, then one to layOut, must follow.
func (t *watchTable) reset() { clear(t.spans) }

// expect announces one push to the list of l.
func (t *watchTable) expect(l lit) { at(t.spans, l).limit++ }

// layOut places the lists side by side, with a little more room than was announced.
func (t *watchTable) layOut() {
	total := uint32(0)
	for i := range t.spans {
		s := &t.spans[i]
		room := s.limit + s.limit/4
		*s = span{total, total, total + room}
		total += room
	}
	if t.pool == nil {
		t.pool = memory.Make[watch](t.tables, int(total)+1, 3*int(total))
	}
	t.pool = memory.Grow(t.tables, t.pool[:0], int(total)+1)[:total]
	t.checkAbove = len(t.pool) + t.step()
}

// step is how much the pool grows between two checks.
func (t *watchTable) step() int { return max(len(t.pool)/8, 1<<17) }

// closeGapsIfShort gives back the places that lists have moved away from, if the pool has
// little room left to grow into. The lists keep their order, and so the search is the same.
func (t *watchTable) closeGapsIfShort(budget *memory.Budget) {
	const bytesPerWatch = 8
	wanted := memory.Size(2 * t.step() * bytesPerWatch)
	if budget.GrantTables(wanted) < wanted {
		t.closeGaps()
	}
	t.checkAbove = len(t.pool) + t.step()
}

// closeGaps moves the lists down in the order in which they lie. To find that order without
// a sort, it marks where each starts, and swaps the list's literal in for its first blocker.
func (t *watchTable) closeGaps() {
	starts := make([]uint64, len(t.pool)/64+1)
	for l := range t.spans {
		s := &t.spans[l]
		if s.begin == s.end {
			*s = span{}
			continue
		}
		starts[s.begin/64] |= 1 << (s.begin % 64)
		s.limit, t.pool[s.begin].blocker = uint32(t.pool[s.begin].blocker), lit(l)
	}
	end := uint32(0)
	for word, marks := range starts {
		for ; marks != 0; marks &= marks - 1 {
			first := &t.pool[64*word+bits.TrailingZeros64(marks)]
			s := &t.spans[first.blocker]
			first.blocker = lit(s.limit)
			length := uint32(copy(t.pool[end:], t.pool[s.begin:s.end]))
			*s = span{end, end + length, end + length}
			end += length
		}
	}
	t.pool = memory.Trim(t.tables, t.pool[:end])
}

func (t *watchTable) watchBinary(a, b lit) {
	t.push(a, watch{b, noRef})
	t.push(b, watch{a, noRef})
}

func (t *watchTable) watchClause(r ref, h *header) {
	a, b := *h.literal(0), *h.literal(1)
	t.push(a, watch{b, r})
	t.push(b, watch{a, r})
}
