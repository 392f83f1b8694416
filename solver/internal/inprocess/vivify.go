package inprocess

import (
	"math"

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

// vivification tries each class of clauses in turn.
type vivification struct {
	store  *store.Store
	effort store.Effort
	vivifier
	tally         // of shortened clauses
	dropped int64 // counts for tests the formula's clauses that the others imply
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

	c, used := t.neededLiterals(h, implied, outcome)
	if used.subsumer == nil && len(c) < len(sorted) {
		t.cite(h, c, implied, outcome)
	}
	if outcome == conflicting {
		s.Undo(s.Level - 1)
	}
	switch subsumer := used.subsumer; {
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
	case outcome != falsifying && !h.Is(store.Redundant) && !used.fleeting:
		// The formula's other clauses imply it (an asymmetric tautology: Heule, Järvisalo and Biere). Without it more variables can go.
		s.Discard(h)
		t.dropped++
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

// usedClauses tells of the clauses that an outcome rests on.
type usedClauses struct {
	subsumer *store.Header // of the vivified clause, if one of them is that
	fleeting bool          // One of them is learned or discarded, and so will not stay.
}

// neededLiterals returns the literals of h that the outcome rests on.
func (t *vivification) neededLiterals(h *store.Header, implied lit, outcome vivifyOutcome) (c []lit, used usedClauses) {
	s := t.store
	s.InClause.Set(h.Literals(), true)
	visit := func(other *store.Header) {
		if other != h && !other.Is(store.Garbage) && s.InClause.HasAll(other.Literals()) {
			used.subsumer = other
		}
		used.fleeting = used.fleeting || other == h || other.Is(store.Redundant|store.Garbage)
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
	return c, used
}

// cite names the antecedents of c, which neededLiterals has returned.
func (t *vivification) cite(h *store.Header, c []lit, implied lit, outcome vivifyOutcome) {
	switch proof := &t.store.Proof; outcome {
	case falsifying:
		proof.CiteTrail(c, h.Literals())
	case satisfying:
		proof.CiteImplied(c, implied)
	case conflicting:
		proof.CiteConflict(c)
	}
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
