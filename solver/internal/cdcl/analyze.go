package cdcl

// marks say what an analysis knows about a variable. All are clear between analyses.
type marks uint8

const (
	seen       marks = 1 << iota // resolved on, or in the clause
	implied                      // follows from the clause's literals
	unimplied                    // known not to
	shrinkable                   // open in the block being shrunk
)

// analysis is the scratch space of conflict analysis.
type analysis struct {
	learned []lit      // the asserting literal is first
	seen    []variable // marked seen
	marked  []variable // marked otherwise
	levels  []level    // of the learned clause, without the conflict's
	keys    []sortKey
	spare   []sortKey
	stamp   uint64
}

// analyze learns a clause from s.conflict, jumps back, and asserts the clause.
// Before: the level is above the root. After: one literal awaits propagation.
func (s *Solver) analyze() {
	a := &s.analysis
	s.deriveFirstUIP()
	glue := glue(len(a.levels))
	s.restarts.observe(glue)
	s.minimize()
	s.shrink()
	s.bump()
	s.clearMarks()
	s.rememberPhases()

	c := a.learned
	s.export(c, glue)
	if len(c) == 1 {
		s.backtrack(root)
		s.learnUnit(c[0])
		return
	}
	s.backtrack(s.state(c[1]).level)
	s.logAdd(c)
	s.assign(c[0], s.store(c, glue, maxLife))
}

// deriveFirstUIP resolves the conflict with reasons until one literal of the
// present level is left (Marques-Silva and Sakallah).
func (s *Solver) deriveFirstUIP() {
	a := &s.analysis
	a.learned = append(a.learned[:0], 0)
	if s.conflict.clause != noRef {
		s.markUsed(s.arena.header(s.conflict.clause))
	}
	literals := s.conflictLiterals()
	open, position := 0, s.size
	for {
		for _, l := range literals {
			v := s.state(l)
			if v.marks != 0 || v.level == root {
				continue
			}
			v.marks = seen
			a.seen = append(a.seen, l.Var())
			if v.level == s.level {
				open++
				continue
			}
			a.learned = append(a.learned, l)
			f := at(s.frames, v.level)
			if f.count == 0 {
				a.levels = append(a.levels, v.level)
				f.earliest = v.position
			}
			f.count++
			f.earliest = min(f.earliest, v.position)
		}
		position--
		for s.state(*at(s.stack, position)).marks == 0 {
			position--
		}
		pivot := *at(s.stack, position)
		if open--; open == 0 {
			a.learned[0] = pivot.Not()
			return
		}
		why := s.state(pivot).reason
		if !why.binary() {
			s.markUsed(s.arena.header(ref(why)))
		}
		literals = s.antecedents(why)
	}
}

// markUsed renews a learned clause that takes part in a conflict, and lowers its
// glue if that has dropped (Audemard and Simon).
func (s *Solver) markUsed(h *header) {
	if !h.is(redundant) {
		return
	}
	h.life = maxLife
	if h.glue > 1 {
		h.glue = uint16(s.countGlue(h.literals(), glue(h.glue)))
	}
	s.tiers[s.mode.index()].count(glue(h.glue))
}

// countGlue returns the number of levels in c less one, or limit if that is lower.
func (s *Solver) countGlue(c []lit, limit glue) glue {
	s.analysis.stamp++
	stamp, levels := s.analysis.stamp, glue(0)
	for _, l := range c {
		f := at(s.frames, s.state(l).level)
		if f.stamp != stamp {
			f.stamp = stamp
			if levels++; levels > limit {
				break
			}
		}
	}
	return levels - 1
}

func (s *Solver) clearMarks() {
	a := &s.analysis
	for _, v := range a.seen {
		at(s.vars, v).marks = 0
	}
	for _, v := range a.marked {
		at(s.vars, v).marks = 0
	}
	for _, l := range a.levels {
		at(s.frames, l).count = 0
	}
	a.seen, a.marked, a.levels = a.seen[:0], a.marked[:0], a.levels[:0]
}

// traceDecisions appends to out the decisions that the assigned literals in from
// rest on, each negated. It calls visit, if set, with each long reason on the way.
func (s *Solver) traceDecisions(from, out []lit, visit func(*header)) []lit {
	a := &s.analysis
	for next := 0; ; next++ {
		for _, l := range from {
			if v := s.state(l); v.marks == 0 && v.level != root {
				v.marks = seen
				a.seen = append(a.seen, l.Var())
			}
		}
		if next == len(a.seen) {
			s.clearMarks()
			return out
		}
		v := &s.vars[a.seen[next]]
		if v.reason == noReason {
			out, from = append(out, s.stack[v.position].Not()), nil
			continue
		}
		if visit != nil && !v.reason.binary() {
			visit(s.arena.header(ref(v.reason)))
		}
		from = s.antecedents(v.reason)
	}
}
