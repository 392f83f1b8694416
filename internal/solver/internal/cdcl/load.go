package cdcl

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/hugepage"
)

// Room for learned clauses from the start. It costs nothing until it is used.
const spareWordsPerLiteral = 2

// load copies the formula into the engine.
func (s *Solver) load() {
	f := s.formula
	s.reserveVariables(f.Vars())
	for v := range cnf.Var(f.Vars()) {
		s.addVariable(v)
		s.spend(1)
	}
	words := int64(headerWords)*int64(f.Len()) + (1+spareWordsPerLiteral)*int64(f.Literals())
	s.arena.words = hugepage.Make[lit](0, int(min(words, maxArenaWords-1)))
	s.binaries = hugepage.Make[binaryClause](0, f.Len())
	for given := range f.Clauses() {
		s.clause = append(s.clause[:0], given...)
		if c, ok := s.normalize(s.clause); ok {
			s.addDetached(c, pinned)
		}
		s.spend(ticks(1 + len(given)/4))
	}
	s.attach()
	hugepage.Release(s.binaries)
}
