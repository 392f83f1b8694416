package cdcl

// Minimisation drops the literals of a learned clause that its others imply
// (Sörensson and Biere), with Van Gelder's memory of failures.

const maxMinimizeDepth = 200

// minimize also sorts the clause, latest literal first.
func (s *Solver) minimize() {
	a := &s.analysis
	a.keys = a.keys[:0]
	for _, l := range a.learned[1:] {
		v := s.state(l)
		f := at(s.frames, v.level)
		if f.count < 2 || v.position == f.earliest || !s.reasonImplied(v, 0) {
			a.keys = append(a.keys, makeKey(^v.position, uint32(l)))
		}
	}
	sortKeys(a.keys, &a.spare)
	a.learned = a.learned[:1]
	for _, key := range a.keys {
		a.learned = append(a.learned, lit(key.item()))
	}
}

// reasonImplied reports whether all that implied v follows from the learned clause.
func (s *Solver) reasonImplied(v *varState, depth int) bool {
	if v.reason == noReason {
		return false
	}
	if v.reason.binary() {
		return s.isImplied(v.reason.other(), depth)
	}
	s.stats.Ticks++
	for _, l := range s.arena.literals(ref(v.reason)) {
		w := s.state(l)
		if w != v && w.marks&(seen|implied) == 0 && !s.isImplied(l, depth) {
			return false
		}
	}
	return true
}

func (s *Solver) isImplied(l lit, depth int) bool {
	v := s.state(l)
	if v.level == root || v.marks&(seen|implied) != 0 {
		return true
	}
	// A literal needs an earlier one of its own level in the clause.
	f := at(s.frames, v.level)
	if v.marks&unimplied != 0 || f.count == 0 || v.position < f.earliest || depth > maxMinimizeDepth {
		return false
	}
	ok := s.reasonImplied(v, depth+1)
	if ok {
		v.marks |= implied
	} else {
		v.marks |= unimplied
	}
	s.analysis.marked = append(s.analysis.marked, l.Var())
	return ok
}
