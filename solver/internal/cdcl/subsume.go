package cdcl

import "slices"

// A clause subsumes its supersets. If it would do so with one literal negated, it
// removes that literal from the other clause instead (Eén and Biere).

const (
	maxSubsumerSize       = 100
	maxSubsumeOccurrences = 1000
)

// subsumeAll tries the clauses whose variables have all gained a clause. That
// covers both the new clauses and those that subsume a new one.
func (s *Solver) subsumeAll(allowed ticks) {
	e := &s.eliminator
	end := s.stats.Ticks + allowed
	stale := func(l lit) bool { return s.state(l).flags&gainedUse == 0 }
	for r, h := range s.arena.from(0) {
		if s.inconsistent || s.stats.Ticks > end {
			return
		}
		s.spend(1)
		if !h.is(garbage|redundant) && !slices.ContainsFunc(h.literals(), stale) {
			e.subsumers = append(e.subsumers, r)
			s.subsumeQueued()
		}
	}
	for v := range s.vars {
		s.vars[v].flags &^= gainedUse
	}
}

func (s *Solver) subsumeQueued() {
	e := &s.eliminator
	for s.propagateOccurrences(); len(e.subsumers) > 0; s.propagateOccurrences() {
		r := e.subsumers[len(e.subsumers)-1]
		e.subsumers = e.subsumers[:len(e.subsumers)-1]
		if h := s.arena.header(r); !h.is(garbage) && h.size <= maxSubsumerSize && !s.inconsistent {
			s.subsumeWith(r, h.literals())
		}
	}
}

// subsumeWith checks c against the clauses of its rarest variable.
func (s *Solver) subsumeWith(r ref, c []lit) {
	counts := s.eliminator.counts
	rarest, fewest := lit(0), uint32(maxSubsumeOccurrences)
	for _, l := range c {
		if n := *at(counts, l) + *at(counts, l.Not()); n < fewest {
			rarest, fewest = l, n
		}
	}
	if fewest == maxSubsumeOccurrences {
		return
	}
	sig := signatureOf(c)
	s.markClause(c, true)
	for _, l := range [...]lit{rarest, rarest.Not()} {
		list := s.watches.of(l)
		s.spend(ticks(1 + len(list)/8))
		for _, o := range list {
			if sig&^o.blocker == 0 && o.clause != r {
				s.subsumeOne(o.clause, len(c))
			}
		}
	}
	s.markClause(c, false)
}

// subsumeOne checks a clause against the marked one, of the given size.
func (s *Solver) subsumeOne(r ref, size int) {
	h := s.arena.header(r)
	s.stats.Ticks += ticks(1 + h.size/8)
	if h.is(garbage) || int(h.size) < size {
		return
	}
	shared, clashes, clash := 0, 0, 0
	for i, l := range h.literals() {
		if *at(s.inClause, l) {
			shared++
		} else if *at(s.inClause, l.Not()) {
			clashes, clash = clashes+1, i
		}
	}
	switch {
	case shared == size:
		s.discard(h)
		s.fired.subsumed++
	case shared == size-1 && clashes == 1:
		s.stats.Ticks += ticks(h.size)
		s.clause = slices.Delete(append(s.clause[:0], h.literals()...), clash, clash+1)
		s.rewrite(h, s.clause)
		s.eliminator.subsumers = append(s.eliminator.subsumers, r)
		s.fired.strengthened++
	}
}
