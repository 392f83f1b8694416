package cdcl

import (
	"cmp"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Resuming brings a new engine close to the one that made the snapshot. Above all it
// removes the same variables: the clauses of any other would be lost with it.

// A saved clause starts as if it had been used one reduction ago.
const resumedLife = store.MaxLife - 1

// resume takes in Config.Resume, at the root.
func (c *Search) resume() {
	s := c.store
	snapshot := s.Config.Resume
	for v, outer := range s.Names.Outer {
		if int(outer) < len(snapshot.Phases) {
			s.Phases.Of[v].Saved = store.SignOf(outer.Lit(snapshot.Phases[outer]))
		}
	}
	for g, saved := range snapshot.Clauses.All() {
		if clause, ok := s.Internal(saved); ok {
			s.Proof.CiteOuter(saved)
			s.Proof.Add(clause)
			insert(s, clause, max(g, 1), resumedLife)
		}
		s.Spend(ticks(len(saved)))
		s.PropagateRoot()
		if s.Inconsistent {
			return
		}
	}
	if len(snapshot.Ranks) == s.Formula.Vars() {
		c.removeUnranked(snapshot.Ranks)
		c.restoreOrder(snapshot.Ranks)
	}
	c.reducer.resume(snapshot.Conflicts)
	c.inprocessor.Resume(snapshot.Conflicts)
	c.rephaser.resume(snapshot.Conflicts)
	c.modes.resume(snapshot.Conflicts)
}

func (c *Search) restoreOrder(ranks []uint32) {
	s := c.store
	order := c.variables()
	slices.SortStableFunc(order, func(a, b variable) int {
		s.Spend(1)
		return cmp.Compare(ranks[s.Names.Outer[a]], ranks[s.Names.Outer[b]])
	})
	c.setOrder(order)
}

// removeUnranked removes the variables that had left the engine which made the snapshot.
func (c *Search) removeUnranked(ranks []uint32) {
	s := c.store
	stillHere := func(outer cnf.Var) bool {
		_, here := s.Names.Find(outer)
		return here && ranks[outer] == 0
	}
	if !s.Lean && slices.ContainsFunc(s.Names.Outer, stillHere) {
		c.inprocessor.RemoveAllBut(func(outer cnf.Var) bool { return ranks[outer] != 0 })
	}
}
