package cnf

import "slices"

// Proof takes the steps of a DRAT proof. It must not keep the clauses.
type Proof interface {
	// Add logs a clause that follows by unit propagation.
	Add(Clause)
	// Delete logs that its caller needs a clause no more.
	Delete(Clause)
}

// AddByCases adds a clause that follows by unit propagation only once the given variables have values.
// It derives the clause for each combination of values, resolves these cases, and deletes them again.
// It may overwrite the spare capacity of c.
func AddByCases(p Proof, c Clause, cases []Var) {
	if len(cases) == 0 {
		p.Add(c)
		return
	}
	v := cases[0]
	if slices.Contains(c, v.Pos()) || slices.Contains(c, v.Neg()) {
		AddByCases(p, c, cases[1:])
		return
	}
	AddByCases(p, append(c, v.Pos()), cases[1:])
	AddByCases(p, append(c, v.Neg()), cases[1:])
	p.Add(c)
	p.Delete(append(c, v.Pos()))
	p.Delete(append(c, v.Neg()))
}

// Steps is a Proof that keeps its steps until they can go into another.
type Steps struct {
	literals []Lit
	steps    []step
}

type step struct {
	end      int // in Steps.literals
	deletion bool
}

// Add implements Proof.
func (s *Steps) Add(c Clause) { s.keep(c, false) }

// Delete implements Proof.
func (s *Steps) Delete(c Clause) { s.keep(c, true) }

func (s *Steps) keep(c Clause, deletion bool) {
	s.literals = append(s.literals, c...)
	s.steps = append(s.steps, step{len(s.literals), deletion})
}

// PassTo moves the steps so far to p, which may be nil if there are none.
func (s *Steps) PassTo(p Proof) {
	begin := 0
	for _, step := range s.steps {
		if c := s.literals[begin:step.end]; step.deletion {
			p.Delete(c)
		} else {
			p.Add(c)
		}
		begin = step.end
	}
	s.steps, s.literals = s.steps[:0], s.literals[:0]
}
