package store

import (
	"iter"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// These iterators need the root. They leave out the clauses that are satisfied there, and
// the false literals of the rest. Each clause is valid until the next.

// EachBinary yields the binary clauses, learned or not.
func (s *Store) EachBinary(yield func(BinaryClause) bool) {
	for l := range Lit(len(s.Values)) {
		if s.Value(l) != Unassigned {
			continue
		}
		list := s.Watches.Of(l)
		s.Spend(Ticks(1 + len(list)/4))
		for _, w := range list {
			if !w.Binary() || l >= w.Blocker || s.Value(w.Blocker) != Unassigned {
				continue
			}
			if !yield(BinaryClause{l, w.Blocker}) {
				return
			}
		}
	}
}

// Implied yields the literals that follow from l by one binary clause.
func (s *Store) Implied(l Lit) iter.Seq[Lit] {
	return func(yield func(Lit) bool) {
		list := s.Watches.Of(l.Not())
		s.Spend(Ticks(1 + len(list)/16))
		for _, w := range list {
			if w.Binary() && s.Value(w.Blocker) == Unassigned && !yield(w.Blocker) {
				return
			}
		}
	}
}

// Implies reports whether Implied yields anything.
func (s *Store) Implies(l Lit) bool {
	for range s.Implied(l) {
		return true
	}
	return false
}

// EachIrredundant yields the irredundant clauses of the arena. It uses Scratch.
func (s *Store) EachIrredundant(yield func([]Lit) bool) {
	for _, h := range s.Arena.From(0) {
		s.Spend(1)
		if h.Is(Garbage|Redundant) || s.satisfied(h.Literals()) {
			continue
		}
		s.Scratch = s.appendUnassigned(s.Scratch[:0], h.Literals())
		if !yield(s.Scratch) {
			return
		}
	}
}

// EachClause yields all that are irredundant or binary. It uses Scratch.
func (s *Store) EachClause(yield func([]Lit) bool) {
	for b := range s.EachBinary {
		s.Scratch = append(s.Scratch[:0], b[:]...)
		if !yield(s.Scratch) {
			return
		}
	}
	s.EachIrredundant(yield)
}

// EachExternal is EachClause in the formula's numbering.
func (s *Store) EachExternal(yield func(cnf.Clause) bool) {
	for c := range s.EachClause {
		if !yield(s.Names.External(c)) {
			return
		}
	}
}
