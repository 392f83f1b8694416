package store

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// The arena is expected to grow by so much for the learned clauses.
const spareWordsPerLiteral = 2

// Load copies the formula into the store.
func (s *Store) Load() {
	s.LoadVariables()
	s.LoadClauses()
}

// LoadVariables gives each variable of the formula its own number. The clauses, or others in their place, and Attach must follow.
func (s *Store) LoadVariables() {
	s.reserveVariables(s.Formula.Vars())
	for v := range cnf.Var(s.Formula.Vars()) {
		s.AddVariable(v)
		s.Spend(1)
	}
}

// LoadClauses is the rest of Load.
func (s *Store) LoadClauses() {
	f := s.Formula
	own := func(c cnf.Clause) bool { return !s.Lean || !isShared(c) }
	if s.Lean {
		s.loadShared()
	}
	var givenWords int64
	binaries := 0
	for c := range f.Clauses() {
		switch {
		case !own(c):
		case len(c) == 2:
			binaries++
		default:
			givenWords += int64(headerWords + len(c))
		}
	}
	hopedWords := int64(headerWords)*int64(f.Len()) + (1+spareWordsPerLiteral)*int64(f.Literals())
	s.Arena.Words = memory.Make[Lit](s.Tables, int(min(givenWords, maxArenaWords-1)), int(min(hopedWords, maxArenaWords-1)))
	s.Binaries = memory.Make[BinaryClause](s.Tables, binaries, f.Len())
	for given := range f.Clauses() {
		if !own(given) {
			continue
		}
		s.Scratch = append(s.Scratch[:0], given...)
		if c, ok := s.InClause.Normalize(s.Scratch); ok {
			s.AddDetached(c, Pinned)
		}
		s.Spend(Ticks(1 + len(given)/4))
	}
	s.Attach()
}
