package cnf

// Steps keeps lemmas until they can go into the proof that they are meant for.
type Steps struct {
	To       Lemmas
	literals []Lit
	steps    []step
}

type step struct {
	clauseEnd, end int // in Steps.literals, where the hints follow the clause
	deletion       bool
}

// Add implements Lemmas.
func (s *Steps) Add(c Clause, hints Hints) { s.keep(c, hints, false) }

// Delete implements Lemmas.
func (s *Steps) Delete(c Clause) { s.keep(c, nil, true) }

// Hinted implements Lemmas.
func (s *Steps) Hinted() bool { return s.To.Hinted() }

// Len counts the steps that wait.
func (s *Steps) Len() int { return len(s.steps) }

func (s *Steps) keep(c Clause, hints Hints, deletion bool) {
	s.literals = append(append(s.literals, c...), hints...)
	s.steps = append(s.steps, step{len(s.literals) - len(hints), len(s.literals), deletion})
}

// Pass moves the steps so far to To, which may be nil if there are none.
func (s *Steps) Pass() {
	begin := 0
	for _, step := range s.steps {
		if c := s.literals[begin:step.clauseEnd:step.clauseEnd]; step.deletion {
			s.To.Delete(c)
		} else {
			s.To.Add(c, s.literals[step.clauseEnd:step.end])
		}
		begin = step.end
	}
	s.steps, s.literals = s.steps[:0], s.literals[:0]
}
