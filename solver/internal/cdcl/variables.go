package cdcl

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// The engine numbers its variables apart from the formula. Compaction drops the
// fixed and the removed ones, so that the rest stay close in memory.

// A formula's variable has one of these for a number once it has left the engine.
const (
	fixedTrue = noVar - iota
	fixedFalse
	eliminated
)

// Compaction waits until one variable in this many is gone.
const compactShare = 10

// names translates between the engine's variables and the formula's.
type names struct {
	outer  []cnf.Var  // by the engine's variable
	inner  []variable // by the formula's variable
	buffer cnf.Clause
}

func (n *names) outerLit(l lit) cnf.Lit { return l.On(n.outer[l.Var()]) }

// external returns c in the formula's numbering, valid until the next call.
func (n *names) external(c []lit) cnf.Clause {
	n.buffer = n.buffer[:0]
	for _, l := range c {
		n.buffer = append(n.buffer, n.outerLit(l))
	}
	return n.buffer
}

// lookUp returns the engine's literal for one of the formula's, which must not be
// eliminated, and its value at the root. A fixed literal may have no number.
func (s *Solver) lookUp(outer cnf.Lit) (lit, value) {
	switch v := s.names.inner[outer.Var()]; {
	case v == fixedTrue:
		return 0, signOf(outer)
	case v == fixedFalse:
		return 0, -signOf(outer)
	case s.vars[v].level == root:
		return outer.On(v), s.value(outer.On(v))
	default:
		return outer.On(v), unassigned
	}
}

// internal returns c in the engine's numbering, without repeated literals and
// those false at the root. It reports false if c is satisfied there, is a
// tautology, or has a variable that the engine lacks. It uses s.clause.
func (s *Solver) internal(c cnf.Clause) ([]lit, bool) {
	s.clause = s.clause[:0]
	for _, outer := range c {
		if int(outer.Var()) >= len(s.names.inner) || s.names.inner[outer.Var()] == eliminated {
			return nil, false
		}
		switch l, fixed := s.lookUp(outer); fixed {
		case isTrue:
			return nil, false
		case unassigned:
			s.clause = append(s.clause, l)
		}
	}
	return s.normalize(s.clause)
}

func (s *Solver) reserveVariables(n int) {
	s.values = memory.Make[value](s.tables, 2*n, 0)
	s.inClause = memory.Make[bool](s.tables, 2*n, 0)
	s.watches.spans = memory.Make[span](s.tables, 2*n, 0)
	s.vars = memory.Make[varState](s.tables, n, 0)
	s.stack = memory.Make[lit](s.tables, n, 0)
	s.frames = memory.Make[frame](s.tables, 1, n+1)[:1]
	s.phases.of = memory.Make[phase](s.tables, n, 0)
	s.queue.links = memory.Make[link](s.tables, n, 0)
	s.heap = newHeap(s.tables, n)
	s.names.outer = memory.Make[cnf.Var](s.tables, n, 0)
	s.names.inner = memory.Zeros[variable](s.tables, n)
}

// addVariable gives a variable of the formula a number. A call to refillOrder must follow.
func (s *Solver) addVariable(outer cnf.Var) {
	v := variable(len(s.vars))
	s.values = memory.Append(s.tables, s.values, unassigned, unassigned)
	s.inClause = memory.Append(s.tables, s.inClause, false, false)
	s.watches.spans = memory.Append(s.tables, s.watches.spans, span{}, span{})
	s.vars = memory.Append(s.tables, s.vars, varState{flags: lostUse | gainedUse})
	s.stack = memory.Append(s.tables, s.stack, 0)
	s.phases.of = memory.Append(s.tables, s.phases.of, phase{saved: s.initialPhase(outer)})
	s.queue.links = memory.Grow(s.tables, s.queue.links, 1)
	s.queue.add()
	s.heap.add(1 - 1/float64(v+1)) // the same order as the queue's
	s.names.outer = memory.Append(s.tables, s.names.outer, outer)
	s.names.inner[outer] = v
}

// remove takes an eliminated or substituted variable out of the search.
func (s *Solver) remove(v variable) {
	s.values[v.Pos()], s.values[v.Neg()] = isTrue, isTrue
	s.names.inner[s.names.outer[v]] = eliminated
	s.removed++
}

func (s *Solver) isRemoved(v variable) bool {
	return s.value(v.Pos()) == isTrue && s.value(v.Neg()) == isTrue
}

// activeVariables counts those that are neither fixed nor removed.
func (s *Solver) activeVariables() int { return len(s.vars) - s.removed - int(s.published) }

func (s *Solver) compactDue() bool {
	return (int(s.size)+s.removed)*compactShare > len(s.vars) && s.hasRoom(footprint{perVariable: 8})
}

// compact renumbers the free variables. Before: nothing is watched, and no
// clause holds a variable with a value.
func (s *Solver) compact() {
	for _, l := range s.stack[:s.size] {
		s.names.inner[s.names.outer[l.Var()]] = fixedTrue - variable(l&1)
	}
	numbers, count := make([]variable, len(s.vars)), 0
	for v := range variable(len(s.vars)) {
		numbers[v] = noVar
		if s.value(v.Pos()) == unassigned {
			numbers[v], s.names.inner[s.names.outer[v]] = variable(count), variable(count)
			count++
		}
		s.spend(1)
	}
	renumber := func(c []lit) {
		for i, l := range c {
			c[i] = l.On(numbers[l.Var()])
		}
		s.spend(1)
	}
	for _, h := range s.arena.from(0) {
		renumber(h.literals())
	}
	for i := range s.binaries {
		renumber(s.binaries[i][:])
	}
	s.vars = compacted(s.vars, numbers)
	s.phases.of = compacted(s.phases.of, numbers)
	s.names.outer = compacted(s.names.outer, numbers)
	s.queue.renumber(numbers, count)
	s.heap.renumber(numbers, count)
	s.values, s.inClause, s.watches.spans = s.values[:2*count], s.inClause[:2*count], s.watches.spans[:2*count]
	clear(s.values)
	s.stack = s.stack[:count]
	s.size, s.head, s.published, s.removed = 0, 0, 0, 0
	s.phases.targetSize, s.phases.bestSize = 0, 0
	s.refillOrder()
	s.fired.compacted++
}

// compacted keeps the entries of the variables that keep a number, in place.
func compacted[T any](table []T, numbers []variable) []T {
	kept := table[:0]
	for v, number := range numbers {
		if number != noVar {
			kept = append(kept, table[v])
		}
	}
	return kept
}
