package store

import (
	"iter"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// The clauses of removed variables wait on a stack, the extension. Read backwards, it extends a
// model to those variables. Read forwards, it brings them back when a cube or a new clause
// mentions one (Fazekas, Biere and Scholl).

// SetAsideClause moves c, which holds pivot, to the stack.
func (s *Store) SetAsideClause(pivot Lit, c []Lit) {
	outer, i := s.Names.External(c), slices.Index(c, pivot)
	outer[0], outer[i] = outer[i], outer[0]
	s.Extension = cnf.Extension(memory.Grow(s.Tables, s.Extension, len(c)+2)).Push(outer)
}

// Define adds a variable for each conjunction. It files them as if they had been the first to be
// eliminated. A cube that mentions it then restores it, and all that defines it.
func (s *Store) Define(conjunctions []cnf.Cube) {
	var entries cnf.Extension
	for i, conjunction := range slices.Backward(conjunctions) { // A later one may use an earlier one.
		for _, c := range conjunction.Defining(cnf.Var(len(s.Names.Inner) + i).Pos()) {
			entries = entries.Push(c)
		}
	}
	for range conjunctions {
		s.Declare()
	}
	s.Extension = slices.Insert(memory.Grow(s.Tables, s.Extension, len(entries)), 0, entries...)
}

// Model extends a complete assignment to all variables of the formula.
func (s *Store) Model() cnf.Model {
	s.Enter(engine.Extend)
	model := make(cnf.Model, len(s.Names.Inner))
	for outer, v := range s.Names.Inner {
		if v == eliminated {
			preferred := s.Phases.Preferred.Of(cnf.Var(outer))
			model[outer] = preferred > 0 || preferred == 0 && s.Config.FirstValue(cnf.Var(outer), false)
		} else {
			model[outer] = v == fixedTrue || v < eliminated && s.Value(v.Pos()) == True
		}
	}
	s.Extension.Extend(model, func(clauses int) { s.Spend(Ticks(clauses)) })
	return model
}

// Restore brings back the eliminated variables among some outer literals, with their clauses.
func (s *Store) Restore(mentioned iter.Seq[[]cnf.Lit]) {
	s.Detach()
	s.restore(mentioned, func(c []Lit) { s.AddDetached(c, Pinned) })
	s.Attach()
}

// RestoreWatched is Restore for a store without a proof. It leaves the watches in place, as to
// lay them out anew would cost far more than an easy question does.
func (s *Store) RestoreWatched(mentioned iter.Seq[[]cnf.Lit]) {
	s.restore(mentioned, func(c []Lit) {
		s.AddAtRoot(c)
		s.Irredundant++
	})
}

// restore takes one pass. Any other eliminated variable in a restored clause left later, so its own clauses lie higher on the stack.
func (s *Store) restore(mentioned iter.Seq[[]cnf.Lit], add func([]Lit)) {
	for literals := range mentioned {
		s.reviveAll(literals)
	}
	kept := s.Extension[:0]
	for given := range s.Extension.All() {
		s.Spend(1)
		if s.Names.IsEliminated(given[0]) {
			kept = kept.Push(given)
			continue
		}
		s.reviveAll(given)
		if c, ok := s.Internal(given); ok {
			s.Proof.AddCleanedCopy(c, given)
			s.Touch(c, LostClause|GainedClause)
			add(c)
		}
	}
	s.Extension = kept
	s.RefillOrder()
}

func (s *Store) reviveAll(literals []cnf.Lit) {
	for _, l := range literals {
		if s.Names.IsEliminated(l) {
			s.AddVariable(l.Var())
		}
	}
}
