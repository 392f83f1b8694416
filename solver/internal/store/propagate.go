package store

// Propagator is the state of propagation.
type Propagator struct {
	// Conflict is set when Propagate has reported false.
	Conflict Conflict
	// Ignored is a clause that implies nothing, while it is vivified. It is NoRef otherwise.
	Ignored    Ref
	moved      []movedWatch
	movedCount uint32
	fetched    Lit // takes the loads that stand in for a prefetch

	shared *sharedClauses // nil unless the store is lean
	// ternaryReasons are the false literals of each shared ternary clause that has implied its third, by the position of that on the trail.
	ternaryReasons [][2]Lit

	binaryAntecedent [1]Lit
	traced           []Var
}

// Conflict is a clause whose literals are all false.
type Conflict struct {
	Clause   Ref // NoRef for one that is not in the arena, which the rest then describes
	size     uint32
	literals [3]Lit
}

// ConflictLiterals returns the clause that is false.
func (s *Store) ConflictLiterals() []Lit {
	if s.Conflict.Clause == NoRef {
		return s.Conflict.literals[:s.Conflict.size]
	}
	return s.Arena.Literals(s.Conflict.Clause)
}

// movedWatch is a watch on its way to a list that was full.
type movedWatch struct {
	to Lit
	Watch
}

// Propagate assigns all that the trail implies, with two watched literals
// (Moskewicz et al.). It reports false, and sets s.conflict, at the first conflict.
func (s *Store) Propagate() bool {
	if s.shared == nil {
		return s.propagateWatches()
	}
	for s.sharedHead < s.Size || s.Head < s.Size {
		ok := s.propagateShared()
		if ok {
			ok = s.propagateWatches()
		} else {
			s.Stats.Propagations += int64(max(s.sharedHead, s.Head) - s.Head)
		}
		if !ok {
			return false
		}
	}
	return true
}

func (s *Store) propagateWatches() bool {
	head, ok := s.Head, true
	for ok && s.Head < s.Size {
		if n := len(s.Watches.Of(s.Literals[s.Head].Not())); n > len(s.moved) {
			s.moved = make([]movedWatch, 2*n)
		}
		ok = s.visitWatches()
		for _, m := range s.moved[:s.movedCount] {
			s.Watches.Push(m.to, m.Watch)
		}
		s.movedCount = 0
		if len(s.Watches.Pool) > s.Watches.checkAbove {
			s.Watches.closeGapsIfShort(s.Config.Memory)
		}
		s.Spend(0)
	}
	s.Stats.Propagations += int64(s.Head - head)
	return ok
}

// visitWatches is the inner loop of propagate. It makes no calls, so that its
// variables stay in registers, and returns early for whatever needs one.
func (s *Store) visitWatches() bool {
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
			// Go has no prefetch, but a load that nothing waits for does as well.
			ahead, _ := s.Watches.cursors(At(s.Watches.spans, w.Blocker^1))
			s.fetched = ahead.Blocker
		}
		At(s.Watches.spans, falsified).end -= write.distanceTo(end)
	}
	return true
}

// PropagateRoot propagates at the root, where a conflict makes the store inconsistent.
func (s *Store) PropagateRoot() {
	if s.Inconsistent {
		return
	}
	ok := s.Propagate()
	if ok {
		s.PublishUnits()
	} else {
		s.LearnEmpty()
	}
}

// Antecedents returns the literals of a reason. They may include the literal
// that it implied. The result is valid until the next call.
func (s *Store) Antecedents(r Reason) []Lit {
	switch {
	case r.InArena():
		s.Stats.Ticks++
		return s.Arena.Literals(Ref(r))
	case r.Binary():
		s.binaryAntecedent[0] = r.Other()
		return s.binaryAntecedent[:]
	default:
		return s.ternaryReasons[r&^ternaryReason][:]
	}
}

// TraceDecisions appends to out the decisions that the assigned literals in from
// rest on, each negated. It calls visit, if set, with each long reason on the way.
func (s *Store) TraceDecisions(from, out []Lit, visit func(*Header)) []Lit {
	s.traced = s.traced[:0]
	for next := 0; ; next++ {
		for _, l := range from {
			if v := s.State(l); v.Marks == 0 && v.Level != Root {
				v.Marks = Seen
				s.traced = append(s.traced, l.Var())
			}
		}
		if next == len(s.traced) {
			for _, v := range s.traced {
				At(s.Vars, v).Marks = 0
			}
			return out
		}
		v := &s.Vars[s.traced[next]]
		if v.Reason == NoReason {
			out, from = append(out, s.Literals[v.Position].Not()), nil
			continue
		}
		if visit != nil && v.Reason.InArena() {
			visit(s.Arena.Header(Ref(v.Reason)))
		}
		from = s.Antecedents(v.Reason)
	}
}
