package dpll

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

// Conqueror may settle a node before the look-ahead splits it.
type Conqueror interface {
	// Take offers a node, and reports whether the conqueror will try it.
	Take(node cnf.Cube) bool
	// Continue works on that node for a slice, and returns what it spent. When it
	// is done, the status Unknown leaves the node to the look-ahead.
	Continue(limit engine.Limit) (spent engine.Limit, status engine.Status, done bool)
	// Favourites returns variables that are good to split on, if it knows any.
	Favourites() []cnf.Var
	Model() cnf.Model
	Core() cnf.Cube
}

// favourites appends the conqueror's free favourites as candidates.
func (s *Solver) favourites(to []candidate) []candidate {
	if s.conqueror == nil {
		return to
	}
	for _, v := range s.conqueror.Favourites() {
		if s.values[v.Pos()] == unassigned {
			to = append(to, candidate{variable: v})
		}
	}
	return to
}

// conquer sets the model or the core, if it returns an answer.
func (s *Solver) conquer() engine.Status {
	if s.conqueror == nil {
		return engine.Unknown
	}
	s.core = s.position()
	taken := s.conqueror.Take(s.core)
	if !taken {
		return engine.Unknown
	}
	for !s.changed {
		spent, status, done := s.conqueror.Continue(engine.Limit{
			Ticks:     s.slices.EndTicks - s.stats.Ticks,
			Conflicts: s.slices.EndConflicts - s.stats.Conflicts,
		})
		s.stats.Ticks += spent.Ticks
		s.stats.Conflicts += spent.Conflicts
		switch status {
		case engine.Satisfiable:
			s.model = s.conqueror.Model()
		case engine.Refuted:
			prefix, ok := s.core.PrefixHolding(s.conqueror.Core())
			if !ok {
				panic("the conqueror's core is no part of its cube")
			}
			s.core = prefix
		}
		if !done || s.stats.Conflicts >= s.slices.EndConflicts {
			s.slices.Suspend()
		}
		if done {
			return status
		}
	}
	return engine.Unknown
}
