package cdcl

// Ways through the clauses, at the root. They leave out what is satisfied there, and the
// false literals of the rest. A clause is valid until the next.

func (s *Solver) eachBinary(yield func(binaryClause) bool) {
	for l := range lit(len(s.values)) {
		if s.value(l) != unassigned {
			continue
		}
		list := s.watches.of(l)
		s.spend(ticks(1 + len(list)/4))
		for _, w := range list {
			if w.binary() && l < w.blocker && s.value(w.blocker) == unassigned && !yield(binaryClause{l, w.blocker}) {
				return
			}
		}
	}
}

// eachIrredundant leaves out the binary clauses of the watches. It uses s.clause.
func (s *Solver) eachIrredundant(yield func([]lit) bool) {
	for _, h := range s.arena.from(0) {
		if s.spend(1); h.is(garbage|redundant) || s.satisfied(h.literals()) {
			continue
		}
		if s.clause = s.appendUnassigned(s.clause[:0], h.literals()); !yield(s.clause) {
			return
		}
	}
}

// eachClause yields all that are irredundant or binary. It uses s.clause.
func (s *Solver) eachClause(yield func([]lit) bool) {
	for b := range s.eachBinary {
		if s.clause = append(s.clause[:0], b[:]...); !yield(s.clause) {
			return
		}
	}
	s.eachIrredundant(yield)
}
