package store

// visitPortably is the inner loop of Propagate. It makes no calls, so that its
// variables stay in registers, and returns early for whatever needs one. A change here needs
// the same in visit_amd64.s.
func (s *Store) visitPortably() bool {
	values := s.Values
	for s.Head < s.Size && s.movedCount == 0 && s.Stats.Ticks < s.Slices.EndTicks {
		falsified := At(s.Literals, s.Head).Not()
		list := At(s.Watches.spans, falsified)
		if int(list.end-list.begin) > len(s.moved) {
			break
		}
		s.Head++
		s.Stats.Ticks += Ticks(1 + (list.end-list.begin)/16)
		read, end := s.Watches.cursors(list)
		write := read
		for read != end {
			w := *read
			read = read.next()
			blocker := *At(values, w.Blocker)
			if blocker > 0 {
				*write = w
				write = write.next()
				continue
			}
			why := binaryReason | Reason(falsified)
			if !w.Binary() {
				s.Stats.Ticks++
				c := s.Arena.Header(w.Clause)
				w.Blocker = *c.Literal(0) ^ *c.Literal(1) ^ falsified
				if *At(values, w.Blocker) > 0 {
					*write = w
					write = write.next()
					continue
				}
				k := c.search
				for ; k < c.Size; k++ {
					if *At(values, *c.Literal(k)) >= 0 {
						goto move
					}
				}
				for k = 2; k < c.search; k++ {
					if *At(values, *c.Literal(k)) >= 0 {
						goto move
					}
				}
				if w.Clause == s.Ignored {
					*write = w
					write = write.next()
					continue
				}
				why, blocker = Reason(w.Clause), *At(values, w.Blocker)
				goto unit
			move:
				to := *c.Literal(k)
				c.search = k
				*c.Literal(0), *c.Literal(1), *c.Literal(k) = w.Blocker, to, falsified
				s.Stats.Ticks++
				if target := At(s.Watches.spans, to); target.end < target.limit {
					*At(s.Watches.Pool, target.end) = w
					target.end++
				} else {
					*At(s.moved, s.movedCount) = movedWatch{to, w}
					s.movedCount++
				}
				continue
			}
		unit:
			*write = w
			write = write.next()
			if blocker < 0 {
				s.Conflict = Conflict{w.Clause, 2, [3]Lit{falsified, w.Blocker}}
				for ; read != end; read, write = read.next(), write.next() {
					*write = *read
				}
				At(s.Watches.spans, falsified).end -= write.distanceTo(end)
				return false
			}
			// This is assign, which the compiler will not inline.
			*At(values, w.Blocker), *At(values, w.Blocker^1) = True, False
			v := At(s.Vars, w.Blocker>>1)
			v.Level, v.Reason, v.Position = s.Level, why, s.Size
			*At(s.Literals, s.Size) = w.Blocker
			s.Size++
			// Go has no prefetch, but a load that nothing waits for does nearly as well.
			ahead, _ := s.Watches.cursors(At(s.Watches.spans, w.Blocker^1))
			s.fetched = ahead.Blocker
		}
		At(s.Watches.spans, falsified).end -= write.distanceTo(end)
	}
	return true
}
