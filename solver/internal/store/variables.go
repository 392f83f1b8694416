package store

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

func (s *Store) reserveVariables(n int) {
	s.Values = memory.Make[Value](s.Tables, 2*n, 0)
	s.InClause = memory.Make[bool](s.Tables, 2*n, 0)
	s.Watches.spans = memory.Make[span](s.Tables, 2*n, 0)
	s.Vars = memory.Make[VarState](s.Tables, n, 0)
	s.Literals = memory.Make[Lit](s.Tables, n, 0)
	s.Frames = memory.Make[frame](s.Tables, 1, n+1)[:1]
	s.Phases.Of = memory.Make[Phase](s.Tables, n, 0)
	s.Order.Queue.links = memory.Make[link](s.Tables, n, 0)
	s.Order.Heap = NewHeap(s.Tables, n)
	s.Names.Outer = memory.Make[cnf.Var](s.Tables, n, 0)
	s.Names.Inner = memory.Zeros[Var](s.Tables, n)
}

// AddVariable gives a variable of the formula a number. A call to RefillOrder must follow.
func (s *Store) AddVariable(outer cnf.Var) {
	v := Var(len(s.Vars))
	s.Extend(LostClause | GainedClause)
	s.InClause = memory.Append(s.Tables, s.InClause, false, false)
	s.Watches.spans = memory.Append(s.Tables, s.Watches.spans, span{}, span{})
	s.Phases.Of = memory.Append(s.Tables, s.Phases.Of, Phase{Saved: s.InitialPhase(outer)})
	s.Order.Queue.links = memory.Grow(s.Tables, s.Order.Queue.links, 1)
	s.Order.Queue.Add()
	s.Order.Heap.Add(1 - 1/float64(v+1)) // the same order as the queue's
	s.Names.Outer = memory.Append(s.Tables, s.Names.Outer, outer)
	s.Names.Inner[outer] = v
}

// Remove takes an eliminated or substituted variable out of the search.
func (s *Store) Remove(v Var) {
	s.Values[v.Pos()], s.Values[v.Neg()] = True, True
	s.Names.Inner[s.Names.Outer[v]] = eliminated
	s.Removed++
}

// ActiveVariables counts those that are neither fixed nor removed.
func (s *Store) ActiveVariables() int { return len(s.Vars) - s.Removed - int(s.Published) }

// Declare makes room for the formula's next variable, which counts as eliminated until it is added.
func (s *Store) Declare() { s.Names.Inner = memory.Append(s.Tables, s.Names.Inner, eliminated) }

// Freeze sets whether one of the formula's variables is safe from removal. It has no effect on one that has left.
func (s *Store) Freeze(outer cnf.Var, safe bool) {
	if v, ok := s.Names.Find(outer); ok {
		s.Vars[v].Flags &^= Frozen
		if safe {
			s.Vars[v].Flags |= Frozen
		}
	}
}

// trimVariables gives back the room of those that compaction has dropped.
func (s *Store) trimVariables() {
	t, heap := s.Tables, &s.Order.Heap
	s.Values, s.InClause, s.Watches.spans = memory.Trim(t, s.Values), memory.Trim(t, s.InClause), memory.Trim(t, s.Watches.spans)
	s.Vars, s.Literals, s.Phases.Of = memory.Trim(t, s.Vars), memory.Trim(t, s.Literals), memory.Trim(t, s.Phases.Of)
	s.Names.Outer, s.Order.Queue.links = memory.Trim(t, s.Names.Outer), memory.Trim(t, s.Order.Queue.links)
	heap.positions, heap.Scores = memory.Trim(t, heap.positions), memory.Trim(t, heap.Scores)
	heap.Items = memory.Trim(t, heap.Items[:len(s.Vars)])[:0]
}
