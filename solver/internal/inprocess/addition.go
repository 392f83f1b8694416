package inprocess

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/factor"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Elimination and learning make new products of short clauses, so variable addition is worth
// repeating. Only the master's host may number variables for the run, so the new ones stay private: no clause
// over them leaves the engine, and it adds none if there is a proof.

const (
	additionShare     = 0.02
	additionFloor     = 100_000
	additionPerClause = 10 // ticks that a turn must have saved up
)

// addition takes a turn whenever the search has paid for one.
type addition struct {
	store  *store.Store
	effort store.Effort
	tally  // of added variables
}

func (*addition) phase() engine.Phase { return engine.Factor }

func (t *addition) run(int64) bool {
	s := t.store
	if !s.Config.Unbound || !s.Config.Simplified || s.Config.Proof != nil {
		return false
	}
	if !t.effort.Covers(s, additionShare, additionPerClause) {
		return false
	}
	factored := factor.Of(s, t.effort.Take(s, additionShare, additionFloor), func([]cnf.Clause) {})
	if factored.Variables > 0 {
		t.apply(&factored)
	}
	return false
}

func (t *addition) apply(factored *factor.Result) {
	s := t.store
	s.Detach()
	s.Binaries = slices.DeleteFunc(s.Binaries, func(b store.BinaryClause) bool { return factored.Replaces(b[:]) })
	for _, h := range s.Arena.From(0) {
		s.Spend(1)
		if !h.Is(store.Garbage|store.Redundant) && factored.Replaces(h.Literals()) {
			s.Discard(h)
		}
	}
	for range factored.Variables {
		s.Declare()
		s.AddVariable(cnf.Var(len(s.Names.Inner) - 1))
	}
	for _, c := range factored.Added {
		s.Touch(c, store.LostClause|store.GainedClause)
		s.AddDetached(c, 0)
	}
	t.achieved += int64(factored.Variables)
	s.RefillOrder()
	s.Attach()
}
