package cdcl

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// The clauses of removed variables wait on a stack, in the formula's numbering. Read
// forwards, it brings them back when a cube needs them (Fazekas, Biere and Scholl).

// setAsideClause moves c, which holds pivot, to the stack.
func (s *Solver) setAsideClause(pivot lit, c []lit) {
	outer, i := s.names.external(c), slices.Index(c, pivot)
	outer[0], outer[i] = outer[i], outer[0]
	s.extension = cnf.Extension(memory.Grow(s.tables, s.extension, len(c)+2)).Push(outer)
}

// installDefinitions files each new variable as if it had been the first to be
// eliminated. A cube that mentions it then restores it, and all that defines it.
func (s *Solver) installDefinitions() {
	var entries cnf.Extension
	for i, conjunction := range slices.Backward(s.cube.definitions) { // A later one may use an earlier one.
		for _, c := range conjunction.Defining(cnf.Var(len(s.names.inner) + i).Pos()) {
			entries = entries.Push(c)
		}
	}
	for range s.cube.definitions {
		s.names.inner = memory.Append(s.tables, s.names.inner, eliminated)
	}
	s.extension, s.cube.definitions = slices.Insert(memory.Grow(s.tables, s.extension, len(entries)), 0, entries...), nil
}

// buildModel needs a complete assignment.
func (s *Solver) buildModel() {
	s.enter(engine.Extend)
	model := make(cnf.Model, len(s.names.inner))
	for outer, v := range s.names.inner {
		if v == eliminated {
			model[outer] = s.config.FirstValue(cnf.Var(outer), false)
		} else {
			model[outer] = v == fixedTrue || v < eliminated && s.value(v.Pos()) == isTrue
		}
	}
	s.extension.Extend(model, func() { s.spend(1) })
	s.model = model
}

// restoreCube brings back the question's eliminated variables, with their clauses. The
// other variables in those left later, if at all, so one pass finds them all.
func (s *Solver) restoreCube() {
	s.detach()
	for literals := range s.mentioned {
		s.reviveAll(literals)
	}
	kept := s.extension[:0]
	for given := range s.extension.All() {
		s.spend(1)
		if s.isEliminated(given[0]) {
			kept = kept.Push(given)
			continue
		}
		s.reviveAll(given)
		if c, ok := s.internal(given); ok {
			s.touch(c, lostUse|gainedUse)
			s.addDetached(c, pinned)
		}
	}
	s.extension = kept
	s.refillOrder()
	s.attach()
}

func (s *Solver) reviveAll(literals []cnf.Lit) {
	for _, l := range literals {
		if s.isEliminated(l) {
			s.addVariable(l.Var())
			s.fired.restored++
		}
	}
}
