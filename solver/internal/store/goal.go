package store

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// SetGoal takes the cases in the formula's numbering, and keeps their variables from being removed.
func (s *Store) SetGoal(cases cnf.Clause) {
	s.Goal = cases
	for _, outer := range cases {
		s.Freeze(outer.Var(), true)
	}
}

// Case returns the store's literal for a case of the goal, and its value at the root. One whose
// variable was removed, after a cube had released it, counts as false.
func (s *Store) Case(outer cnf.Lit) (Lit, Value) {
	if s.Names.IsEliminated(outer) {
		return 0, False
	}
	return s.LookUp(outer)
}

// DropClosedCases leaves only those without a value at the root, or none if one of them holds.
func (s *Store) DropClosedCases() {
	met := false
	s.Goal = slices.DeleteFunc(s.Goal, func(outer cnf.Lit) bool {
		_, value := s.Case(outer)
		met = met || value == True
		return value != Unassigned
	})
	if met {
		s.Goal = nil
	}
}
