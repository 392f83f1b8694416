package inprocess

import (
	"slices"

	"github.com/magpie-sat/magpie/solver/internal/store"
)

// A clause subsumes its supersets. If it would do so with one literal negated, it
// removes that literal from the other clause instead (Eén and Biere).

// subsumption works while the occurrences are connected.
type subsumption struct {
	store        *store.Store
	occurrences  *occurrences
	subsumers    []store.Ref // that wait to be tried
	tally                    // of subsumed clauses
	strengthened int64       // is for tests too
}

const (
	maxSubsumerSize       = 100
	maxSubsumeOccurrences = 1000
)

// subsumeAll tries the clauses whose variables have all gained a clause. That
// covers both the new clauses and those that subsume a new one.
func (t *subsumption) subsumeAll(allowed ticks) {
	s := t.store
	end := s.Stats.Ticks + allowed
	stale := func(l lit) bool { return s.State(l).Flags&store.GainedClause == 0 }
	for r, h := range s.Arena.From(0) {
		if s.Inconsistent || s.Stats.Ticks > end {
			return
		}
		s.Spend(1)
		if !h.Is(store.Garbage|store.Redundant) && !slices.ContainsFunc(h.Literals(), stale) {
			t.subsumers = append(t.subsumers, r)
			t.subsumeQueued()
		}
	}
	for v := range s.Vars {
		s.Vars[v].Flags &^= store.GainedClause
	}
}

func (t *subsumption) subsumeQueued() {
	s := t.store
	for t.occurrences.propagateUnits(); len(t.subsumers) > 0; t.occurrences.propagateUnits() {
		r := t.subsumers[len(t.subsumers)-1]
		t.subsumers = t.subsumers[:len(t.subsumers)-1]
		if h := s.Arena.Header(r); !h.Is(store.Garbage) && h.Size <= maxSubsumerSize && !s.Inconsistent {
			t.subsumeWith(r, h.Literals())
		}
	}
}

// subsumeWith checks c against the clauses of its rarest variable.
func (t *subsumption) subsumeWith(r store.Ref, c []lit) {
	s := t.store
	counts := t.occurrences.counts
	rarest, fewest := lit(0), uint32(maxSubsumeOccurrences)
	for _, l := range c {
		if n := *store.At(counts, l) + *store.At(counts, l.Not()); n < fewest {
			rarest, fewest = l, n
		}
	}
	if fewest == maxSubsumeOccurrences {
		return
	}
	sig := signatureOf(c)
	s.InClause.Set(c, true)
	for _, l := range [...]lit{rarest, rarest.Not()} {
		list := s.Watches.Of(l)
		s.Spend(ticks(1 + len(list)/8))
		for _, o := range list {
			if sig&^o.Blocker == 0 && o.Clause != r {
				t.subsumeOne(o.Clause, c)
			}
		}
	}
	s.InClause.Set(c, false)
}

// subsumeOne checks a clause against the marked one.
func (t *subsumption) subsumeOne(r store.Ref, marked []lit) {
	s, size := t.store, len(marked)
	h := s.Arena.Header(r)
	s.Stats.Ticks += ticks(1 + h.Size/8)
	if h.Is(store.Garbage) || int(h.Size) < size {
		return
	}
	shared, clashes, clash := 0, 0, 0
	for i, l := range h.Literals() {
		if s.InClause.Has(l) {
			shared++
		} else if s.InClause.Has(l.Not()) {
			clashes, clash = clashes+1, i
		}
	}
	switch {
	case shared == size:
		s.Discard(h)
		t.achieved++
	case shared == size-1 && clashes == 1:
		s.Stats.Ticks += ticks(h.Size)
		s.Scratch = slices.Delete(append(s.Scratch[:0], h.Literals()...), clash, clash+1)
		s.Proof.Cite(marked...)
		s.Rewrite(h, s.Scratch)
		t.subsumers = append(t.subsumers, r)
		t.strengthened++
	}
}
