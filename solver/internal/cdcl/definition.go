package cdcl

import (
	"math/bits"
	"slices"
)

// Some clauses of a variable define it if, without it, they contradict each other.
// Elimination then needs fewer resolvents (Eén and Biere; Fleury and Biere). AND
// gates of any width are found by their shape, and all functions of a few inputs
// (XOR, if-then-else, majority, …) by truth table.

const (
	maxInputs       = 5
	maxTableClauses = 48
)

// table has a bit for each assignment of the inputs.
type table uint32

var inputTables = [maxInputs]table{0xAAAAAAAA, 0xCCCCCCCC, 0xF0F0F0F0, 0xFF00FF00, 0xFFFF0000}

// neighbours is a set of indices into definer.neighbours.
type neighbours uint64

// shortClause is a clause of the pivot, without the pivot.
type shortClause struct {
	clause         ref
	vars, negative neighbours
	falsified      table
}

type definer struct {
	neighbours []variable
	clauses    []shortClause
	chosen     []shortClause
	tried      []neighbours
}

// findDefinition flags the clauses of a definition of v as a gate.
func (s *Solver) findDefinition(v variable) bool {
	sides := &s.eliminator.sides
	if len(sides[0]) == 0 || len(sides[1]) == 0 {
		return false
	}
	return s.findAnd(v.Pos()) || s.findAnd(v.Neg()) || s.findByTable(v)
}

func (s *Solver) forgetDefinition() {
	for _, side := range s.eliminator.sides {
		for _, r := range side {
			s.arena.header(r).flags &^= gate
		}
	}
}

// findAnd looks for (¬x a), (¬x b), … and (x ¬a ¬b …).
func (s *Solver) findAnd(x lit) bool {
	long, short := s.eliminator.sides[x&1], s.eliminator.sides[x.Not()&1]
	inputs := s.clause[:0]
	inputs = append(inputs, x)
	for _, r := range short {
		if c := s.arena.literals(r); len(c) == 2 {
			inputs = append(inputs, c[0]^c[1]^x) // the other literal, negated
		}
	}
	s.clause = inputs
	if len(inputs) == 1 {
		return false
	}
	s.stats.Ticks += ticks(len(long))
	s.markClause(inputs, true)
	found := slices.IndexFunc(long, func(r ref) bool { return s.allMarked(s.arena.literals(r)) })
	s.markClause(inputs, false)
	if found < 0 {
		return false
	}
	base := s.arena.header(long[found])
	base.flags |= gate
	s.markClause(base.literals(), true)
	for _, r := range short {
		if h := s.arena.header(r); h.size == 2 && s.inClause[*h.literal(0)^*h.literal(1)^x] {
			h.flags |= gate
		}
	}
	s.markClause(base.literals(), false)
	return true
}

// findByTable takes the variables of each pair of positive clauses as the inputs.
func (s *Solver) findByTable(v variable) bool {
	d, sides := &s.eliminator.definer, &s.eliminator.sides
	if len(sides[0]) < 2 || len(sides[1]) < 2 || len(sides[0])+len(sides[1]) > maxTableClauses {
		return false
	}
	d.neighbours, d.clauses, d.tried = d.neighbours[:0], d.clauses[:0], d.tried[:0]
	d.addShort(&s.arena, sides[0], v)
	positive := len(d.clauses)
	d.addShort(&s.arena, sides[1], v)
	s.stats.Ticks += ticks(len(d.clauses))
	for i, a := range d.clauses[:positive] {
		for _, b := range d.clauses[:i] {
			inputs := a.vars | b.vars
			if a.vars&b.vars == 0 || bits.OnesCount64(uint64(inputs)) > maxInputs || slices.Contains(d.tried, inputs) {
				continue
			}
			d.tried = append(d.tried, inputs)
			s.stats.Ticks += ticks(1 + len(d.clauses)/8)
			if d.contradict(inputs) {
				for _, c := range d.chosen {
					s.arena.header(c.clause).flags |= gate
				}
				return true
			}
		}
	}
	return false
}

func (d *definer) addShort(a *arena, side []ref, pivot variable) {
	for _, r := range side {
		literals := a.literals(r)
		if len(literals) > maxInputs+1 || len(d.neighbours)+len(literals) > 64 {
			continue
		}
		c := shortClause{clause: r}
		for _, l := range literals {
			if l.Var() == pivot {
				continue
			}
			i := slices.Index(d.neighbours, l.Var())
			if i < 0 {
				i, d.neighbours = len(d.neighbours), append(d.neighbours, l.Var())
			}
			c.vars |= 1 << i
			c.negative |= neighbours(l&1) << i
		}
		d.clauses = append(d.clauses, c)
	}
}

// contradict reports whether the clauses over the inputs have no model, and
// leaves a minimal such set in d.chosen.
func (d *definer) contradict(inputs neighbours) bool {
	d.chosen = d.chosen[:0]
	for _, c := range d.clauses {
		if c.vars&^inputs != 0 {
			continue
		}
		c.falsified = ^table(0)
		for rest := c.vars; rest != 0; rest &= rest - 1 {
			bit := rest & -rest
			isTrue := inputTables[bits.OnesCount64(uint64(inputs&(bit-1)))]
			if c.negative&bit != 0 {
				isTrue = ^isTrue
			}
			c.falsified &^= isTrue
		}
		d.chosen = append(d.chosen, c)
	}
	if !d.coverWithout(-1) {
		return false
	}
	for i := len(d.chosen) - 1; i >= 0; i-- {
		if d.coverWithout(i) {
			d.chosen = slices.Delete(d.chosen, i, i+1)
		}
	}
	return true
}

// coverWithout reports whether each assignment falsifies a chosen clause other than skipped.
func (d *definer) coverWithout(skipped int) bool {
	var covered table
	for i, c := range d.chosen {
		if i != skipped {
			covered |= c.falsified
		}
	}
	return covered == ^table(0)
}
