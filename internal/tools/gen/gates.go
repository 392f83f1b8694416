package gen

import "github.com/magpie-sat/magpie/internal/cnf"

// Each gate returns a new literal that its clauses make equal to the gate's
// output (Tseitin's encoding).

func (s *stream) constant(value bool) cnf.Lit {
	out := s.fresh()
	s.add(out.Var().Lit(value))
	return out
}

func (s *stream) and(a, b cnf.Lit) cnf.Lit {
	out := s.fresh()
	s.add(out.Not(), a)
	s.add(out.Not(), b)
	s.add(out, a.Not(), b.Not())
	return out
}

func (s *stream) or(a, b cnf.Lit) cnf.Lit { return s.and(a.Not(), b.Not()).Not() }

func (s *stream) xor(a, b cnf.Lit) cnf.Lit {
	out := s.fresh()
	s.add(out.Not(), a, b)
	s.add(out.Not(), a.Not(), b.Not())
	s.add(out, a.Not(), b)
	s.add(out, a, b.Not())
	return out
}

// mux gives then where choose holds, and otherwise elsewhere.
func (s *stream) mux(choose, then, otherwise cnf.Lit) cnf.Lit {
	out := s.fresh()
	s.add(choose.Not(), then.Not(), out)
	s.add(choose.Not(), then, out.Not())
	s.add(choose, otherwise.Not(), out)
	s.add(choose, otherwise, out.Not())
	return out
}

// equals tells whether word has the value that bit spells out.
func (s *stream) equals(word []cnf.Lit, bit func(i int) bool) cnf.Lit {
	out := s.fresh()
	mismatch := append(make(cnf.Clause, 0, len(word)+1), out)
	for i, l := range word {
		if !bit(i) {
			l = l.Not()
		}
		s.add(out.Not(), l)
		mismatch = append(mismatch, l.Not())
	}
	s.add(mismatch...)
	return out
}
