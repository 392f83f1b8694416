package cdcl

import "github.com/magpie-sat/magpie/solver/internal/store"

// Shrinking replaces the literals of one level in a learned clause with a single
// one that implies them, where that brings in no new literal of a lower level
// (Feng and Bacchus; Fleury and Biere).

// shrink needs the clause sorted, latest literal first, and leaves it so.
func (a *analyzer) shrink() {
	s := a.store
	c := a.learned
	kept := 1
	for begin, end := 1, 1; begin < len(c); begin = end {
		level := s.State(c[begin]).Level
		for end < len(c) && s.State(c[end]).Level == level {
			end++
		}
		if end-begin > 1 {
			if uip, ok := a.blockUIP(c[begin:end], level); ok {
				c[kept] = uip
				kept++
				a.shrunk++
				continue
			}
		}
		for _, l := range c[begin:end] {
			c[kept] = l
			kept++
		}
	}
	a.learned = c[:kept]
}

// blockUIP takes the clause's literals of one level, a block. It resolves them with their reasons
// until one is left, and returns that. It fails if this needs a lower literal that the clause does not imply.
func (a *analyzer) blockUIP(block []lit, blockLevel store.Level) (lit, bool) {
	s := a.store
	for _, l := range block {
		s.State(l).Marks |= store.Shrinkable
	}
	open := len(block)
	for position := s.State(block[0]).Position; ; position-- {
		pivot := *store.At(s.Literals, position)
		v := s.State(pivot)
		if v.Marks&store.Shrinkable == 0 {
			continue
		}
		open--
		if open == 0 {
			if v.Marks&store.Seen == 0 {
				v.Marks |= store.Seen
				a.seen = append(a.seen, pivot.Var())
			}
			return pivot.Not(), true
		}
		for _, l := range s.Antecedents(v.Reason) {
			w := s.State(l)
			if w.Level != blockLevel {
				if !a.isImplied(l, 0) {
					return 0, false
				}
			} else if w.Marks&store.Shrinkable == 0 {
				w.Marks |= store.Shrinkable
				a.marked = append(a.marked, l.Var())
				open++
			}
		}
	}
}
