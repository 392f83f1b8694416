package cdcl

const randomTries = 20

// complete reports whether every variable has a value.
func (s *Solver) complete() bool { return int(s.size)+s.removed == len(s.vars) }

// decideFreely makes the next decision after the cube's. A variable must be free.
func (s *Solver) decideFreely() {
	v := s.nextVariable()
	if s.stats.Conflicts < s.randomUntil {
		v = s.randomVariable(v)
	}
	s.stats.Decisions++
	s.decide(v.Lit(s.choosePhase(v) == isTrue))
}

func (s *Solver) nextVariable() variable {
	if !s.mode.stable {
		return s.queue.next(s.values)
	}
	for s.value(s.heap.items[0].Pos()) != unassigned {
		s.heap.pop()
	}
	return s.heap.items[0]
}

// randomVariable returns a free variable, or fallback if it finds none soon.
func (s *Solver) randomVariable(fallback variable) variable {
	for range randomTries {
		if v := variable(s.random.IntN(len(s.vars))); s.value(v.Pos()) == unassigned {
			return v
		}
	}
	return fallback
}

// refillOrder makes the present mode's order hold every free variable.
func (s *Solver) refillOrder() {
	if !s.mode.stable {
		s.queue.rewind()
		return
	}
	for v := variable(len(s.vars)); v > 0; v-- {
		if s.value((v-1).Pos()) == unassigned && !s.heap.contains(v-1) {
			s.heap.push(v - 1)
		}
		s.spend(1)
	}
}
