package inprocess

import (
	"cmp"
	"math"
	"slices"

	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Vivification makes the literals of a clause false one by one, and propagates. A conflict,
// or a value for a later literal, shows that a shorter clause holds too (Piette, Hamadi and
// Saïs; Luo et al.). Frequent literals go first and the clauses are sorted by them, so that
// each clause can reuse the first decisions of the one before.

const (
	vivifyShare = 0.25
	vivifyFloor = 300_000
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

// vivification tries each class of clauses in turn.
type vivification struct {
	store  *store.Store
	effort store.Effort
	vivifier
	tally // of shortened clauses
}

func (*vivification) phase() engine.Phase { return engine.Vivify }

func (t *vivification) run(int64) bool {
	t.vivify()
	return false
}

func (t *vivification) vivify() {
	s := t.store
	effort := portionOf(s).effort()
	allowed := t.effort.Take(s, effort*vivifyShare, vivifyFloor)
	if !s.HasRoom(store.Footprint{PerVariable: 8}) {
		return
	}
	t.tables = s.Tables.Child()
	t.counts = memory.Zeros[uint32](t.tables, len(s.Values))
	tiers := s.PresentTiers()
	end := s.Stats.Ticks // What one class leaves over goes to the next.
	for _, class := range [...]vivifyClass{
		{true, 0, tiers.First, 0.3},
		{true, tiers.First + 1, tiers.Second, 0.35},
		{true, tiers.Second + 1, math.MaxUint8, 0.1},
		{false, 0, math.MaxUint8, 0.25 * effort},
	} {
		end += ticks(class.share * float64(allowed))
		t.scheduleVivify(class, int(max(end-s.Stats.Ticks, 0)/10))
		for _, c := range t.candidates {
			if s.Inconsistent || s.Stats.Ticks > end {
				break
			}
			t.vivifyClause(c.clause, t.sorted[c.begin:c.end])
		}
		s.Undo(store.Root)
	}
	t.tables.Close()
	t.vivifier = vivifier{}
	if !s.Inconsistent {
		s.Collect()
	}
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

// vivifyClause leaves its decisions on the trail, for the next clause.
func (t *vivification) vivifyClause(r store.Ref, sorted []lit) {
	s := t.store
	h := s.Arena.Header(r)
	h.Flags |= store.Vivified
	s.Spend(1)
	for _, l := range sorted {
		if s.Value(l) != store.True {
			continue
		}
		if v := s.State(l); v.Level == store.Root {
			s.Discard(h)
			return
		} else if v.Reason == store.Reason(r) {
			s.Undo(v.Level - 1)
		}
	}
	s.Ignored = r
	implied, outcome := t.falsify(sorted)
	s.Ignored = store.NoRef

	c, subsumer := t.neededLiterals(h, implied, outcome)
	if outcome == conflicting {
		s.Undo(s.Level - 1)
	}
	switch {
	case subsumer != nil:
		if !h.Is(store.Redundant) {
			subsumer.Flags &^= store.Redundant
		}
		subsumer.Glue = min(subsumer.Glue, h.Glue)
		subsumer.Life = max(subsumer.Life, h.Life)
		s.Discard(h)
	case len(c) < len(sorted):
		t.replaceVivified(h, c)
	case outcome == satisfying && h.Is(store.Redundant) && glue(h.Glue) > s.PresentTiers().First:
		s.Discard(h) // Propagation finds the same without this clause.
	}
}

type vivifyOutcome uint8

const (
	falsifying  vivifyOutcome = iota // all literals are false
	satisfying                       // the others make one true
	conflicting                      // the store has a conflict
)

// falsify decides the negations of the literals in order, and reuses the
// decisions on the trail as far as they agree.
func (t *vivification) falsify(literals []lit) (implied lit, outcome vivifyOutcome) {
	s := t.store
	reused := store.Root
	for _, l := range literals {
		if reused < s.Level {
			if s.Frames[reused+1].Decision == l.Not() {
				reused++
				continue
			}
			if s.Value(l) == store.False && s.State(l).Level <= reused {
				continue
			}
			s.Undo(reused)
		}
		switch s.Value(l) {
		case store.True:
			return l, satisfying
		case store.Unassigned:
			s.Decide(l.Not())
			reused++
			ok := s.Propagate()
			if !ok {
				return 0, conflicting
			}
		}
	}
	s.Undo(reused)
	return 0, falsifying
}

// neededLiterals returns the literals of h that the outcome rests on, and a clause
// on the way that subsumes h, if there is one.
func (t *vivification) neededLiterals(h *store.Header, implied lit, outcome vivifyOutcome) (c []lit, subsumer *store.Header) {
	s := t.store
	s.InClause.Set(h.Literals(), true)
	visit := func(other *store.Header) {
		if other != h && !other.Is(store.Garbage) && s.InClause.HasAll(other.Literals()) {
			subsumer = other
		}
	}
	c = s.Scratch[:0]
	switch outcome {
	case falsifying:
		c = s.TraceDecisions(h.Literals(), c, visit)
	case satisfying:
		c = s.TraceDecisions([]lit{implied}, append(c, implied), visit)
	case conflicting:
		if s.Conflict.Clause != store.NoRef {
			visit(s.Arena.Header(s.Conflict.Clause))
		}
		c = s.TraceDecisions(s.ConflictLiterals(), c, visit)
	}
	s.InClause.Set(h.Literals(), false)
	s.Scratch = c
	return c, subsumer
}

// replaceVivified swaps h for its subset c.
func (t *vivification) replaceVivified(h *store.Header, c []lit) {
	s := t.store
	t.achieved++
	s.Discard(h)
	if len(c) < 2 {
		s.Undo(store.Root)
		s.AddDetached(c, 0)
		s.PropagateRoot()
		return
	}
	// Both watches must be free.
	s.PickWatches(c)
	for _, l := range c[:2] {
		if s.Value(l) != store.Unassigned {
			s.Undo(s.State(l).Level - 1)
		}
	}
	g := glue(len(c) - 1)
	if h.Is(store.Redundant) {
		g = min(g, glue(h.Glue))
	}
	if why := s.AddShorter(h, c); why.InArena() {
		s.Arena.Header(store.Ref(why)).Flags |= store.Vivified
	}
	s.Outbox.Offer(c, g)
}
