package cdcl

// Shrinking replaces the literals of one level in a learned clause with a single
// one that implies them, where that brings in no new literal of a lower level
// (Feng and Bacchus; Fleury and Biere).

// shrink needs the clause sorted, latest literal first, and leaves it so.
func (s *Solver) shrink() {
	c := s.analysis.learned
	kept := 1
	for begin, end := 1, 1; begin < len(c); begin = end {
		level := s.state(c[begin]).level
		for end < len(c) && s.state(c[end]).level == level {
			end++
		}
		if end-begin > 1 {
			if uip, ok := s.blockUIP(c[begin:end], level); ok {
				c[kept] = uip
				kept++
				s.fired.shrunk++
				continue
			}
		}
		for _, l := range c[begin:end] {
			c[kept] = l
			kept++
		}
	}
	s.analysis.learned = c[:kept]
}

// blockUIP returns the false literal that can stand for all of block.
func (s *Solver) blockUIP(block []lit, blockLevel level) (lit, bool) {
	a := &s.analysis
	for _, l := range block {
		s.state(l).marks |= shrinkable
	}
	open := len(block)
	for position := s.state(block[0]).position; ; position-- {
		pivot := *at(s.stack, position)
		v := s.state(pivot)
		if v.marks&shrinkable == 0 {
			continue
		}
		if open--; open == 0 {
			if v.marks&seen == 0 {
				v.marks |= seen
				a.seen = append(a.seen, pivot.Var())
			}
			return pivot.Not(), true
		}
		for _, l := range s.antecedents(v.reason) {
			w := s.state(l)
			if w.level != blockLevel {
				if !s.isImplied(l, 0) {
					return 0, false
				}
			} else if w.marks&shrinkable == 0 {
				w.marks |= shrinkable
				a.marked = append(a.marked, l.Var())
				open++
			}
		}
	}
}
