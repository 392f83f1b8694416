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

// movedWatch is a watch on its way to a list that was full.
type movedWatch struct {
	to lit
	watch
}

// propagate assigns all that the trail implies, with two watched literals
// (Moskewicz et al.). It reports false, and sets s.conflict, at the first conflict.
func (s *Solver) propagate() bool {
	head, ok := s.head, true
	for ok && s.head < s.size {
		if n := len(s.watches.of(s.stack[s.head].Not())); n > len(s.moved) {
			s.moved = make([]movedWatch, 2*n)
		}
		ok = s.visitWatches()
		for _, m := range s.moved[:s.movedCount] {
			s.watches.push(m.to, m.watch)
		}
		s.movedCount = 0
		if len(s.watches.pool) > s.watches.checkAbove {
			s.watches.closeGapsIfShort(s.config.Memory)
		}
		s.spend(0)
	}
	s.stats.Propagations += int64(s.head - head)
	return ok
}

// visitWatches is the inner loop of propagate. It makes no calls, so that its
// variables stay in registers, and returns early for whatever needs one.
func (s *Solver) visitWatches() bool {
	values := s.values
	for s.head < s.size && s.movedCount == 0 && s.stats.Ticks < s.slices.EndTicks {
		falsified := at(s.stack, s.head).Not()
		list := at(s.watches.spans, falsified)
		if int(list.end-list.begin) > len(s.moved) {
			break
		}
		s.head++
		s.stats.Ticks += ticks(1 + (list.end-list.begin)/16)
		read, end := s.watches.cursors(list)
		write := read
		for read != end {
			w := *read
			read = read.next()
			blocker := *at(values, w.blocker)
			if blocker > 0 {
				*write = w
				write = write.next()
				continue
			}
			why := binaryReason | reason(falsified)
			if !w.binary() {
				s.stats.Ticks++
				c := s.arena.header(w.clause)
				w.blocker = *c.literal(0) ^ *c.literal(1) ^ falsified
				if *at(values, w.blocker) > 0 {
					*write = w
					write = write.next()
					continue
				}
				k := c.search
				for ; k < c.size; k++ {
					if *at(values, *c.literal(k)) >= 0 {
						goto move
					}
				}
				for k = 2; k < c.search; k++ {
					if *at(values, *c.literal(k)) >= 0 {
						goto move
					}
				}
				if w.clause == s.ignored {
					*write = w
					write = write.next()
					continue
				}
				why, blocker = reason(w.clause), *at(values, w.blocker)
				goto unit
			move:
				to := *c.literal(k)
				c.search = k
				*c.literal(0), *c.literal(1), *c.literal(k) = w.blocker, to, falsified
				s.stats.Ticks++
				if target := at(s.watches.spans, to); target.end < target.limit {
					*at(s.watches.pool, target.end) = w
					target.end++
				} else {
					*at(s.moved, s.movedCount) = movedWatch{to, w}
					s.movedCount++
				}
				continue
			}
		unit:
			*write = w
			write = write.next()
			if blocker < 0 {
				s.conflict = conflict{w.clause, [2]lit{falsified, w.blocker}}
				for ; read != end; read, write = read.next(), write.next() {
					*write = *read
				}
				at(s.watches.spans, falsified).end -= write.distanceTo(end)
				return false
			}
			// This is assign, which the compiler will not inline.
			*at(values, w.blocker), *at(values, w.blocker^1) = isTrue, isFalse
			v := at(s.vars, w.blocker>>1)
			v.level, v.reason, v.position = s.level, why, s.size
			*at(s.stack, s.size) = w.blocker
			s.size++
			// Go has no prefetch, but a load that nothing waits for does as well.
			ahead, _ := s.watches.cursors(at(s.watches.spans, w.blocker^1))
			s.fetched = ahead.blocker
		}
		at(s.watches.spans, falsified).end -= write.distanceTo(end)
	}
	return true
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
