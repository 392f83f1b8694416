package inprocess

import (
	"math/bits"
	"slices"

	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Some clauses of a variable define it if, without it, they contradict each other.
// Elimination then needs fewer resolvents (Eén and Biere; Fleury and Biere). AND
// gates of any width are found by their shape, and all functions of a few inputs
// (XOR, if-then-else, majority, …) by truth table.

const (
	maxInputs       = 5
	maxTableClauses = 48
)

// table is a truth table. It has a bit for each assignment of the inputs.
type table uint32

var inputTables = [maxInputs]table{0xAAAAAAAA, 0xCCCCCCCC, 0xF0F0F0F0, 0xFF00FF00, 0xFFFF0000}

// neighbours is a set of indices into definer.neighbours.
type neighbours uint64

// shortClause is a clause of the pivot, without the pivot.
type shortClause struct {
	clause         store.Ref
	vars, negative neighbours
	falsified      table
}

// definer looks for a definition among the clauses of the variable that elimination tries, the pivot.
type definer struct {
	store      *store.Store
	sides      *[2][]store.Ref // the clauses of the pivot, by its sign
	neighbours []variable
	clauses    []shortClause
	chosen     []shortClause
	tried      []neighbours
}

// findDefinition reports whether v has a definition, and flags its clauses as picked.
func (d *definer) findDefinition(v variable, sides *[2][]store.Ref) bool {
	d.sides = sides
	if len(sides[0]) == 0 || len(sides[1]) == 0 {
		return false
	}
	return d.findAnd(v.Pos()) || d.findAnd(v.Neg()) || d.findByTable(v)
}

func (d *definer) forgetDefinition() {
	s := d.store
	for _, side := range d.sides {
		for _, r := range side {
			s.Arena.Header(r).Flags &^= store.Picked
		}
	}
}

// findAnd looks for (¬x a), (¬x b), … and (x ¬a ¬b …).
func (d *definer) findAnd(x lit) bool {
	s := d.store
	long, short := d.sides[x&1], d.sides[x.Not()&1]
	inputs := s.Scratch[:0]
	inputs = append(inputs, x)
	for _, r := range short {
		if c := s.Arena.Literals(r); len(c) == 2 {
			inputs = append(inputs, c[0]^c[1]^x) // the other literal, negated
		}
	}
	s.Scratch = inputs
	if len(inputs) == 1 {
		return false
	}
	s.Stats.Ticks += ticks(len(long))
	s.InClause.Set(inputs, true)
	found := slices.IndexFunc(long, func(r store.Ref) bool { return s.InClause.HasAll(s.Arena.Literals(r)) })
	s.InClause.Set(inputs, false)
	if found < 0 {
		return false
	}
	base := s.Arena.Header(long[found])
	base.Flags |= store.Picked
	s.InClause.Set(base.Literals(), true)
	for _, r := range short {
		if h := s.Arena.Header(r); h.Size == 2 && s.InClause[*h.Literal(0)^*h.Literal(1)^x] {
			h.Flags |= store.Picked
		}
	}
	s.InClause.Set(base.Literals(), false)
	return true
}

// findByTable guesses the inputs of a gate: the variables of each two clauses in which v is positive.
func (d *definer) findByTable(v variable) bool {
	s := d.store
	sides := d.sides
	if len(sides[0]) < 2 || len(sides[1]) < 2 || len(sides[0])+len(sides[1]) > maxTableClauses {
		return false
	}
	d.neighbours, d.clauses, d.tried = d.neighbours[:0], d.clauses[:0], d.tried[:0]
	d.addShort(&s.Arena, sides[0], v)
	positive := len(d.clauses)
	d.addShort(&s.Arena, sides[1], v)
	s.Stats.Ticks += ticks(len(d.clauses))
	for i, a := range d.clauses[:positive] {
		for _, b := range d.clauses[:i] {
			inputs := a.vars | b.vars
			if a.vars&b.vars == 0 || bits.OnesCount64(uint64(inputs)) > maxInputs || slices.Contains(d.tried, inputs) {
				continue
			}
			d.tried = append(d.tried, inputs)
			s.Stats.Ticks += ticks(1 + len(d.clauses)/8)
			if d.contradict(inputs) {
				for _, c := range d.chosen {
					s.Arena.Header(c.clause).Flags |= store.Picked
				}
				return true
			}
		}
	}
	return false
}

func (d *definer) addShort(a *store.Arena, side []store.Ref, pivot variable) {
	for _, r := range side {
		literals := a.Literals(r)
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
