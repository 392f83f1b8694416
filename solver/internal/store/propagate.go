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

// PropagateRoot propagates at the root, where a conflict makes the store inconsistent.
func (s *Store) PropagateRoot() {
	if s.Inconsistent {
		return
	}
	ok := s.Propagate()
	if ok {
		s.PublishUnits()
	} else {
		s.LearnEmptyByConflict()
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
