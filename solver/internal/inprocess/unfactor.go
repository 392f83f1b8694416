package inprocess

import (
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// A variable that stands between binary clauses, as those of variable addition do, has to be flipped
// along with its neighbours. That holds local search up far more than the clauses that it saves.

const (
	maxUnfactoredClauses = 2000 // more, for each variable
	unfactorTicks        = 10_000_000
)

// Unfactor eliminates the variables that have only binary clauses. It is for an engine that will only walk, as it leaves the others frozen.
func (p *Inprocessor) Unfactor() {
	s, e := p.store, p.elimination
	s.AtRoot(engine.Eliminate, func() {
		for c := range s.EachIrredundant {
			s.Touch(c, store.Frozen)
		}
		e.extraClauses = maxUnfactoredClauses
		e.eliminateWithin(unfactorTicks)
	})
}
