package inprocess

import (
	"cmp"
	"slices"

	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// vivifyClass is a set of clauses with its share of the effort.
type vivifyClass struct {
	learned          bool
	minGlue, maxGlue glue
	share            float64
}

type vivifyCandidate struct {
	clause     store.Ref
	begin, end uint32 // in vivifier.sorted
}

// vivifier is the scratch space of a turn.
type vivifier struct {
	tables     *memory.Allocator
	counts     []uint32 // by literal
	candidates []vivifyCandidate
	sorted     []lit
	ranks      []store.SortKey
}

// scheduleVivify picks at most limit clauses that were not tried yet. When none
// is left, the class starts over.
func (t *vivification) scheduleVivify(class vivifyClass, limit int) {
	s := t.store
	v := &t.vivifier
	v.candidates, v.sorted = v.candidates[:0], v.sorted[:0]
	clear(v.counts)
	first := store.Ref(0)
	if class.learned {
		first = s.Arena.Learned
	}
	own := portionOf(s)
	member := func(h *store.Header) bool {
		return !h.Is(store.Garbage) && h.Is(store.Redundant) == class.learned &&
			class.minGlue <= glue(h.Glue) && glue(h.Glue) <= class.maxGlue && (class.learned || own.has(s, h.Literals()))
	}
	var literals uint32
	for r, h := range s.Arena.From(first) {
		if len(v.candidates) >= limit {
			break
		}
		if !member(h) || h.Is(store.Vivified) {
			continue
		}
		if len(v.candidates) == cap(v.candidates) {
			grown := t.growCandidates()
			if !grown {
				break
			}
		}
		v.candidates = append(v.candidates, vivifyCandidate{r, literals, literals + h.Size})
		literals += h.Size
		s.Spend(1)
	}
	if len(v.candidates) == 0 && limit > 0 {
		for _, h := range s.Arena.From(first) {
			if member(h) {
				h.Flags &^= store.Vivified
			}
		}
	}
	t.copyLiterals(int(literals))
	t.sortCandidates()
}

// growCandidates makes room for more, if the budget allows that.
func (t *vivification) growCandidates() bool {
	const bytesPerCandidate = 12
	room := max(2*cap(t.candidates), 1024)
	if !t.store.HasRoom(store.Footprint{Extra: bytesPerCandidate * memory.Size(room)}) {
		return false
	}
	t.candidates = memory.Grow(t.tables, t.candidates, 1)
	return true
}

// copyLiterals copies and counts those of the candidates. Without room for that, it drops the candidates.
func (t *vivification) copyLiterals(literals int) {
	s := t.store
	if literals > cap(t.sorted) {
		if !s.HasRoom(store.Footprint{Extra: 4 * memory.Size(literals)}) {
			t.candidates = t.candidates[:0]
			return
		}
		memory.Free(t.tables, t.sorted)
		t.sorted = memory.Make[lit](t.tables, literals, 0)
	}
	for _, c := range t.candidates {
		t.sorted = append(t.sorted, s.Arena.Header(c.clause).Literals()...)
	}
	for _, l := range t.sorted {
		t.counts[l]++
	}
}

func (t *vivification) sortCandidates() {
	s := t.store
	v := &t.vivifier
	for _, c := range v.candidates {
		v.sortLiterals(v.sorted[c.begin:c.end])
		s.Spend(1)
	}
	slices.SortFunc(v.candidates, func(a, b vivifyCandidate) int {
		s.Spend(0)
		first, second := v.sorted[a.begin:a.end], v.sorted[b.begin:b.end]
		for i := range min(len(first), len(second)) {
			if first[i] != second[i] {
				return cmp.Compare(v.rank(first[i]), v.rank(second[i]))
			}
		}
		return len(first) - len(second)
	})
}

// rank is lowest for the most frequent literal.
func (v *vivifier) rank(l lit) store.SortKey { return store.MakeKey(^v.counts[l], uint32(l)) }

// sortLiterals sorts their ranks, which is faster than comparing through a function.
func (v *vivifier) sortLiterals(c []lit) {
	v.ranks = v.ranks[:0]
	for _, l := range c {
		v.ranks = append(v.ranks, v.rank(l))
	}
	slices.Sort(v.ranks)
	for i, rank := range v.ranks {
		c[i] = lit(rank.Item())
	}
}
