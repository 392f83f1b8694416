package inprocess

import (
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

const (
	failedShare = 0.02
	failedFloor = 100_000
)

// probing fixes the negation of literals that propagate to a conflict (failed literals: Freeman).
// It tries only those that imply something and are implied by nothing in the binary clauses,
// since they cover the rest. Each turn goes on where the last one ended.
type probing struct {
	store          *store.Store
	unitOfConflict func() lit
	effort         store.Effort
	last           lit // that was looked at
	tally              // of failed literals
}

func (*probing) phase() engine.Phase { return engine.Probe }

func (t *probing) run(int64) bool {
	s := t.store
	if t.last == 0 {
		t.last = lit(portionOf(s).start(len(s.Values)))
	}
	end := s.Stats.Ticks + t.effort.Take(s, failedShare, failedFloor)
	for range s.Values {
		t.last = (t.last + 1) % lit(len(s.Values))
		if s.Value(t.last) != store.Unassigned || !s.Implies(t.last) || s.Implies(t.last.Not()) {
			continue
		}
		t.probe(t.last)
		if s.Inconsistent || s.Stats.Ticks > end {
			break
		}
	}
	return false
}

func (t *probing) probe(l lit) {
	s := t.store
	s.Decide(l)
	ok := s.Propagate()
	if ok {
		s.Undo(store.Root)
	} else {
		unit := t.unitOfConflict()
		s.Proof.CiteConflict([]lit{unit})
		s.Undo(store.Root)
		s.LearnUnit(unit)
		t.achieved++
	}
	s.PropagateRoot()
}
