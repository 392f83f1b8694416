package gen

import "github.com/magpie-sat/magpie/internal/cnf"

// stream numbers variables, and hands clauses to a sink until that fails.
// Long loops must check open, so that they end when the sink has failed.
type stream struct {
	sink   func(cnf.Clause) error
	err    error
	next   cnf.Var
	buffer cnf.Clause
}

func (s *stream) open() bool { return s.err == nil }

func (s *stream) add(lits ...cnf.Lit) {
	if s.open() {
		// The copy keeps the caller's arguments off the heap.
		s.buffer = append(s.buffer[:0], lits...)
		s.err = s.sink(s.buffer)
	}
}

// reserve returns the first of n new variables.
func (s *stream) reserve(n int) cnf.Var {
	first := s.next
	s.next += cnf.Var(n)
	return first
}

func (s *stream) fresh() cnf.Lit { return s.reserve(1).Pos() }

// word returns n new variables.
func (s *stream) word(n int) []cnf.Lit {
	w := make([]cnf.Lit, n)
	for i := range w {
		w[i] = s.fresh()
	}
	return w
}

// count sizes a family that has no closed form, by a dry run.
func count(f Family) size {
	var total size
	s := stream{sink: func(c cnf.Clause) error {
		total.clauses++
		total.literals += float64(len(c))
		return nil
	}}
	f.emit(&s)
	total.vars = float64(s.next)
	return total
}
