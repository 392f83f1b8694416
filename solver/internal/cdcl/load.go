package cdcl

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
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
	var givenWords int64
	binaries := 0
	for c := range f.Clauses() {
		if len(c) == 2 {
			binaries++
		} else {
			givenWords += int64(headerWords + len(c))
		}
	}
	hopedWords := int64(headerWords)*int64(f.Len()) + (1+spareWordsPerLiteral)*int64(f.Literals())
	s.arena.words = memory.Make[lit](s.tables, int(min(givenWords, maxArenaWords-1)), int(min(hopedWords, maxArenaWords-1)))
	s.binaries = memory.Make[binaryClause](s.tables, binaries, f.Len())
	for given := range f.Clauses() {
		s.clause = append(s.clause[:0], given...)
		if c, ok := s.normalize(s.clause); ok {
			s.addDetached(c, pinned)
		}
		s.spend(ticks(1 + len(given)/4))
	}
	s.attach()
	s.binaries = memory.Trim(s.tables, s.binaries)
}
