package cdcl

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/hugepage"
	"github.com/magpie-sat/magpie/solver/internal/engine"
)

// The clauses of removed variables wait on a stack. Read backwards, it extends a
// model to those variables (Järvisalo and Biere). Read forwards, it brings them
// back when a cube needs them (Fazekas, Biere and Scholl).

// extension holds clauses in the formula's numbering, each with the removed
// variable's literal first, and with its length before and after it.
type extension []cnf.Lit

// setAsideClause moves c, which holds pivot, to the stack.
func (s *Solver) setAsideClause(pivot lit, c []lit) {
	e := append(hugepage.Grow(s.extension, len(c)+2), cnf.Lit(len(c)), s.names.outerLit(pivot))
	for _, l := range c {
		if l != pivot {
			e = append(e, s.names.outerLit(l))
		}
	}
	e = append(e, cnf.Lit(len(c)))
	s.extension = e
}

// installDefinitions files each new variable as if it had been the first to be
// eliminated. A cube that mentions it then restores it, and all that defines it.
func (s *Solver) installDefinitions() {
	var entries extension
	for i, conjunction := range slices.Backward(s.cube.definitions) { // A later one may use an earlier one.
		for _, c := range conjunction.Defining(cnf.Var(len(s.names.inner) + i).Pos()) {
			entries = append(append(append(entries, cnf.Lit(len(c))), c...), cnf.Lit(len(c)))
		}
	}
	for range s.cube.definitions {
		s.names.inner = append(s.names.inner, eliminated)
	}
	s.extension, s.cube.definitions = slices.Insert(s.extension, 0, entries...), nil
}

// buildModel needs a complete assignment.
func (s *Solver) buildModel() {
	s.enter(engine.Extend)
	model := make(cnf.Model, len(s.names.inner))
	for outer, v := range s.names.inner {
		model[outer] = v == fixedTrue || v < eliminated && s.value(v.Pos()) == isTrue
	}
	for end := len(s.extension) - 1; end > 0; {
		begin := end - int(s.extension[end])
		if c := cnf.Clause(s.extension[begin:end]); !model.Satisfies(c) {
			model.Set(c[0])
		}
		end = begin - 2
		s.spend(1)
	}
	s.model = model
}

// restoreCube brings back the cube's eliminated variables, with their clauses. The
// other variables in those left later, if at all, so one pass finds them all.
func (s *Solver) restoreCube() {
	s.detach()
	s.reviveAll(s.cube.literals)
	kept := s.extension[:0]
	for rest := s.extension; len(rest) > 0; {
		entry := rest[:rest[0]+2]
		given := cnf.Clause(entry[1 : len(entry)-1])
		rest = rest[len(entry):]
		s.spend(1)
		if s.isEliminated(given[0]) {
			kept = append(kept, entry...)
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
