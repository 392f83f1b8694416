package store

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// The store numbers its variables apart from the formula, whose numbers are called outer.
// That lets compaction drop the fixed and the removed ones, so that the rest stay close in memory.

// These stand in place of an inner number for a variable that has left the store.
const (
	fixedTrue = NoVar - iota
	fixedFalse
	eliminated
)

// Names translates between the store's variables and the formula's.
type Names struct {
	Outer  []cnf.Var // by the store's variable
	Inner  []Var     // by the formula's variable
	buffer cnf.Clause
}

// OuterLit returns l in the formula's numbering.
func (n *Names) OuterLit(l Lit) cnf.Lit { return l.On(n.Outer[l.Var()]) }

// External returns c in the formula's numbering, valid until the next call.
func (n *Names) External(c []Lit) cnf.Clause {
	n.buffer = n.buffer[:0]
	for _, l := range c {
		n.buffer = append(n.buffer, n.OuterLit(l))
	}
	return n.buffer
}

// OuterVars returns the variables in the formula's numbering.
func (n *Names) OuterVars(vars []Var) []cnf.Var {
	outer := make([]cnf.Var, len(vars))
	for i, v := range vars {
		outer[i] = n.Outer[v]
	}
	return outer
}

// Find returns the store's number for one of the formula's variables, if it still has one.
func (n *Names) Find(outer cnf.Var) (Var, bool) {
	return n.Inner[outer], n.Inner[outer] < eliminated
}

// IsEliminated reports whether the variable of an outer literal must be restored before it is used.
func (n *Names) IsEliminated(outer cnf.Lit) bool { return n.Inner[outer.Var()] == eliminated }

// LookUp returns the store's literal for one of the formula's, which must not be
// eliminated, and its value at the root. A fixed literal may have no number.
func (s *Store) LookUp(outer cnf.Lit) (Lit, Value) {
	switch v := s.Names.Inner[outer.Var()]; {
	case v == fixedTrue:
		return 0, SignOf(outer)
	case v == fixedFalse:
		return 0, -SignOf(outer)
	case s.Vars[v].Level == Root:
		return outer.On(v), s.Value(outer.On(v))
	default:
		return outer.On(v), Unassigned
	}
}

// Internal returns c in the store's numbering, without repeated literals and
// those false at the root. It reports false if c is satisfied there, is a
// tautology, or has a variable that the store lacks. The result is in Scratch.
func (s *Store) Internal(c cnf.Clause) ([]Lit, bool) {
	s.Scratch = s.Scratch[:0]
	for _, outer := range c {
		if int(outer.Var()) >= len(s.Names.Inner) || s.Names.Inner[outer.Var()] == eliminated {
			return nil, false
		}
		switch l, fixed := s.LookUp(outer); fixed {
		case True:
			return nil, false
		case Unassigned:
			s.Scratch = append(s.Scratch, l)
		}
	}
	return s.InClause.Normalize(s.Scratch)
}

// IsPrivate reports whether c has a variable that only this store knows.
func (s *Store) IsPrivate(c []Lit) bool {
	public := cnf.Var(s.Formula.Vars())
	return s.Config.Unbound && len(s.Names.Inner) > int(public) && slices.ContainsFunc(c, func(l Lit) bool { return s.Names.Outer[l.Var()] >= public })
}
