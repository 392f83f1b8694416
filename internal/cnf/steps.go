package cnf

// Steps keeps lemmas until they can go into the proof that they are meant for.
type Steps struct {
	To       Lemmas
	literals []Lit
	steps    []step
	passed   int // steps
}

type step struct {
	begin, clauseEnd, end int // in Steps.literals, where the hints follow the clause
	deletion              bool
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
	begin := len(s.literals)
	s.literals = append(append(s.literals, c...), hints...)
	s.steps = append(s.steps, step{begin, begin + len(c), len(s.literals), deletion})
}

// Pass moves the steps so far to To, which may be nil if there are none. If To panics, as when
// memory runs out, the next call starts from the step that failed, so that no deletion counts twice.
func (s *Steps) Pass() {
	for ; s.passed < len(s.steps); s.passed++ {
		step := s.steps[s.passed]
		if c := s.literals[step.begin:step.clauseEnd:step.clauseEnd]; step.deletion {
			s.To.Delete(c)
		} else {
			s.To.Add(c, s.literals[step.clauseEnd:step.end])
		}
	}
	s.steps, s.literals, s.passed = s.steps[:0], s.literals[:0], 0
}
