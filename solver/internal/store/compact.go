package store

import "github.com/magpie-sat/magpie/internal/host/memory"

// Compaction waits until one variable in this many is gone.
const compactShare = 10

func (s *Store) compactDue() bool {
	return !s.Lean && (int(s.Size)+s.Removed)*compactShare > len(s.Vars) && s.HasRoom(Footprint{PerVariable: 8})
}

// compact renumbers the free variables. Before: nothing is watched, and no
// clause holds a variable with a value.
func (s *Store) compact() {
	for _, l := range s.Literals[:s.Size] {
		s.Names.Inner[s.Names.Outer[l.Var()]] = fixedTrue - Var(l&1)
	}
	numbers, count := memory.Zeros[Var](s.Tables, len(s.Vars)), 0
	defer memory.Free(s.Tables, numbers)
	for v := range Var(len(s.Vars)) {
		numbers[v] = NoVar
		if s.Value(v.Pos()) == Unassigned {
			numbers[v], s.Names.Inner[s.Names.Outer[v]] = Var(count), Var(count)
			count++
		}
		s.Spend(1)
	}
	renumber := func(c []Lit) {
		for i, l := range c {
			c[i] = l.On(numbers[l.Var()])
		}
		s.Spend(1)
	}
	for _, h := range s.Arena.From(0) {
		renumber(h.Literals())
	}
	for i := range s.Binaries {
		renumber(s.Binaries[i][:])
	}
	s.Vars = compacted(s.Vars, numbers)
	s.Phases.Of = compacted(s.Phases.Of, numbers)
	s.Names.Outer = compacted(s.Names.Outer, numbers)
	s.Order.Queue.renumber(numbers, count)
	s.Order.Heap.renumber(numbers, count)
	s.Values, s.InClause, s.Watches.spans = s.Values[:2*count], s.InClause[:2*count], s.Watches.spans[:2*count]
	clear(s.Values)
	s.Literals = s.Literals[:count]
	s.Size, s.Head, s.Published, s.Removed = 0, 0, 0, 0
	s.Phases.TargetSize, s.Phases.BestSize = 0, 0
	s.trimVariables()
	s.RefillOrder()
	s.Compactions++
}

// compacted keeps the entries of the variables that keep a number, in place.
func compacted[T any](table []T, numbers []Var) []T {
	kept := table[:0]
	for v, number := range numbers {
		if number != NoVar {
			kept = append(kept, table[v])
		}
	}
	return kept
}
