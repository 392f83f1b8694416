package cdcl

// conflict is a clause whose literals are all false.
type conflict struct {
	clause ref // noRef for a binary clause
	pair   [2]lit
}

func (s *Solver) conflictLiterals() []lit {
	if s.conflict.clause == noRef {
		return s.conflict.pair[:]
	}
	return s.arena.literals(s.conflict.clause)
}

// movedWatch is a watch on its way to another list.
type movedWatch struct {
	to lit
	watch
}

// propagate assigns all that the trail implies, with two watched literals
// (Moskewicz et al.). It reports false, and sets s.conflict, at the first conflict.
func (s *Solver) propagate() bool {
	for s.head < s.size {
		falsified := at(s.stack, s.head).Not()
		s.head++
		s.stats.Propagations++
		span := at(s.watches.spans, falsified)
		length := span.end - span.begin
		if length == 0 {
			continue
		}
		if int(length) > len(s.moved) {
			s.moved = make([]movedWatch, 2*length)
		}
		s.movedCount = 0
		ok := s.visit(falsified, span)
		for i := range s.movedCount {
			m := at(s.moved, i)
			s.watches.push(m.to, m.watch)
		}
		s.spend(ticks(1 + length/16 + s.movedCount))
		if !ok {
			return false
		}
	}
	return true
}

// visit updates the clauses that watch a literal that has become false. It makes
// no calls, so that its variables stay in registers: watches that move are left
// in s.moved, and the caller pushes them.
func (s *Solver) visit(falsified lit, span *span) bool {
	values, pool := s.values, s.watches.pool
	read, write, end := span.begin, span.begin, span.end
	for read < end {
		w := *at(pool, read)
		read++
		*at(pool, write) = w
		write++
		blocker := *at(values, w.blocker)
		if blocker > 0 {
			continue
		}
		if w.binary() {
			if blocker < 0 {
				s.conflict = conflict{noRef, [2]lit{falsified, w.blocker}}
				goto conflict
			}
			s.assign(w.blocker, binaryReason|reason(falsified))
			continue
		}
		s.stats.Ticks++
		c := s.arena.header(w.clause)
		other := *c.literal(0) ^ *c.literal(1) ^ falsified
		at(pool, write-1).blocker = other
		if *at(values, other) > 0 {
			continue
		}
		var candidate lit
		k := c.search
		for ; k < c.size; k++ {
			if candidate = *c.literal(k); *at(values, candidate) >= 0 {
				goto move
			}
		}
		for k = 2; k < c.search; k++ {
			if candidate = *c.literal(k); *at(values, candidate) >= 0 {
				goto move
			}
		}
		if w.clause == s.ignored {
			continue
		}
		if *at(values, other) < 0 {
			s.conflict.clause = w.clause
			goto conflict
		}
		s.assign(other, reason(w.clause))
		continue
	move:
		c.search = k
		*c.literal(0), *c.literal(1), *c.literal(k) = other, candidate, falsified
		*at(s.moved, s.movedCount) = movedWatch{candidate, watch{other, w.clause}}
		s.movedCount++
		write--
	}
	span.end = write
	return true

conflict:
	for ; read < end; read, write = read+1, write+1 {
		*at(pool, write) = *at(pool, read)
	}
	span.end = write
	return false
}

// propagateRoot propagates at the root, and reports whether the formula is
// still consistent.
func (s *Solver) propagateRoot() bool {
	if s.inconsistent {
		return false
	}
	if !s.propagate() {
		s.learnEmpty()
		return false
	}
	s.publishUnits()
	return true
}
