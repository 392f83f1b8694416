package store

// Order tells which variable to decide next. The focused mode of the search goes by the
// queue, and the stable mode by the scores in the heap.
type Order struct {
	Stable bool
	Queue  Queue
	Heap   Heap
}

// Next returns the first unassigned variable. There must be one.
func (o *Order) Next(values []Value) Var {
	if !o.Stable {
		return o.Queue.Next(values)
	}
	for *At(values, o.Heap.Items[0].Pos()) != Unassigned {
		o.Heap.Pop()
	}
	return o.Heap.Items[0]
}

// Backtrack takes back the search's levels above to. Their variables return to the order, and
// will be tried with the same values again (phase saving: Pipatsrisawat and Darwiche).
func (s *Store) Backtrack(to Level) {
	undone := s.Cut(to)
	stable := s.Order.Stable
	for _, l := range undone {
		s.Unassign(l)
		v := l.Var()
		At(s.Phases.Of, v).Saved = SignOf(l)
		if !stable {
			s.Order.Queue.Release(v)
		} else if !s.Order.Heap.Contains(v) {
			s.Order.Heap.Push(v)
		}
	}
}

// RefillOrder makes the present mode's order hold every free variable.
func (s *Store) RefillOrder() {
	if !s.Order.Stable {
		s.Order.Queue.Rewind()
		return
	}
	for v := Var(len(s.Vars)); v > 0; v-- {
		if s.Value((v-1).Pos()) == Unassigned && !s.Order.Heap.Contains(v-1) {
			s.Order.Heap.Push(v - 1)
		}
		s.Spend(1)
	}
}
