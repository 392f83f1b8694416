package fraig

import (
	"cmp"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/goal"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// The graph tells more about the goal than the clauses do. It shows one that is a tree of OR
// gates, and which cases come first, however the variables are numbered.

// placement is where a variable stands in the graph.
type placement struct {
	node  node   // 0 if it is in no gate
	depth uint32 // the longest path from an input
	uses  uint32
}

type goalFinder struct {
	store    *store.Store
	circuit  *graph
	literals numbering
	places   []placement // by variable
}

// refineGoal looks for a goal if the store has none, and puts the shallowest cases first.
func refineGoal(s *store.Store, circuit *graph, literals numbering, tables *memory.Allocator) {
	f := goalFinder{s, circuit, literals, memory.Zeros[placement](tables, len(s.Vars))}
	defer memory.Free(tables, f.places)
	f.place()
	if s.DropClosedCases(); len(s.Goal) == 0 {
		s.SetGoal(slices.Clone(s.Names.External(f.widestTree())))
	}
	depth := func(outer cnf.Lit) uint32 {
		l, _ := s.Case(outer)
		return f.places[l.Var()].depth
	}
	slices.SortStableFunc(s.Goal, func(a, b cnf.Lit) int { return cmp.Compare(depth(a), depth(b)) })
}

func (f *goalFinder) placeOf(n node) *placement { return &f.places[f.literals[n].Var()] }

func (f *goalFinder) place() {
	for n := node(1); int(n) < len(f.literals); n++ {
		own := f.placeOf(n)
		own.node = n
		for _, e := range f.circuit.inputs(&f.circuit.gates[n]) {
			input := f.placeOf(e.Var())
			input.uses++
			own.depth = max(own.depth, input.depth+1)
		}
		f.store.Spend(ticks(n & 1))
	}
}

// widestTree returns nil if none has enough cases. The unit at a tree's top is propagated
// already, and has left a binary clause over two outputs.
func (f *goalFinder) widestTree() (widest []store.Lit) {
	var cases []store.Lit
	for n := node(1); int(n) < len(f.literals); n++ {
		and := f.literals.of(f.circuit.gates[n].output(n))
		if f.placeOf(n).uses > 0 || f.alternatives(and.Not()) == nil {
			continue
		}
		for other := range f.store.Implied(and) {
			if f.places[other.Var()].uses > 0 {
				continue
			}
			if cases = f.leaves(cases[:0], and.Not(), other); len(cases) >= max(len(widest)+1, goal.LeastCases) {
				widest = slices.Clone(cases)
			}
			break
		}
	}
	return widest
}

// alternatives returns the edges of which one must be false for l to hold, or nil if l is no OR gate.
func (f *goalFinder) alternatives(l store.Lit) []edge {
	n := f.places[l.Var()].node
	if g := &f.circuit.gates[n]; (g.kind == pair || g.kind == wide) && l.Negative() != g.negated {
		return f.circuit.inputs(g)
	}
	return nil
}

// leaves replaces each OR gate that nothing else uses with its inputs.
func (f *goalFinder) leaves(into []store.Lit, open ...store.Lit) []store.Lit {
	for len(open) > 0 {
		l := open[len(open)-1]
		open = open[:len(open)-1]
		inputs := f.alternatives(l)
		if inputs == nil || f.places[l.Var()].uses > 1 {
			into = append(into, l)
			continue
		}
		for _, e := range inputs {
			open = append(open, f.literals.of(e.Not()))
		}
		f.store.Spend(1)
	}
	return into
}
