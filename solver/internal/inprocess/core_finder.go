package inprocess

import "math/bits"

const (
	// coreWidth bounds the clauses and the variables, so that a set of either is one word.
	coreWidth     = 64
	maxCoreVisits = 4000
)

type (
	clauseBits   uint64
	variableBits uint64
	// literalBits is a clause, or the literals that are true.
	literalBits struct{ positive, negative variableBits }
)

func lowest[Set clauseBits | variableBits](set Set) int { return bits.TrailingZeros64(uint64(set)) }

func (l literalBits) variables() variableBits { return l.positive | l.negative }

// cause is what a value or a conflict rests on.
type cause struct {
	clauses   clauseBits
	decisions variableBits
}

// coreFinder looks among a few short clauses for some that contradict each other. It is DPLL with backjumping.
type coreFinder struct {
	clauses []literalBits
	causes  [coreWidth]cause // by variable
	visits  int              // to clauses, in the last call to find
}

// find returns none if the clauses have a model, or if it gives up. Otherwise it leaves out all that it can.
func (f *coreFinder) find() clauseBits {
	f.visits = 0
	conflict, ok := f.refute(f.withoutPure(1<<len(f.clauses)-1), literalBits{})
	if !ok {
		return 0
	}
	core := conflict.clauses
	for tried := clauseBits(0); core&^tried != 0; {
		last := clauseBits(1) << (bits.Len64(uint64(core&^tried)) - 1)
		if smaller, ok := f.refute(core&^last, literalBits{}); ok {
			core = smaller.clauses
		}
		tried |= last
	}
	return core
}

// withoutPure drops the clauses with a pure literal, as no core needs them. Often that leaves none.
func (f *coreFinder) withoutPure(set clauseBits) clauseBits {
	for {
		var all literalBits
		for rest := set; rest != 0; rest &= rest - 1 {
			c := f.clauses[lowest(rest)]
			all.positive, all.negative = all.positive|c.positive, all.negative|c.negative
			f.visits++
		}
		pure := all.positive ^ all.negative
		if pure == 0 {
			return set
		}
		for rest := set; rest != 0; rest &= rest - 1 {
			if f.clauses[lowest(rest)].variables()&pure != 0 {
				set &^= rest & -rest
			}
		}
	}
}

// refute reports whether it has shown that the open clauses have no model with the given literals, and why.
func (f *coreFinder) refute(open clauseBits, holding literalBits) (cause, bool) {
	var shortest variableBits // the free variables of the clause that has the fewest
	for assigned := true; assigned; {
		assigned, shortest = false, ^variableBits(0)
		for rest := open; rest != 0; rest &= rest - 1 {
			clause, c := rest&-rest, f.clauses[lowest(rest)]
			free := c.variables() &^ holding.variables()
			f.visits++
			switch {
			case c.positive&holding.positive|c.negative&holding.negative != 0:
				open &^= clause
			case free == 0:
				return f.causeOf(clause, c.variables()), true
			case free&(free-1) == 0:
				f.causes[lowest(free)] = f.causeOf(clause, c.variables()&^free)
				holding, assigned = literalBits{holding.positive | c.positive&free, holding.negative | c.negative&free}, true
			case bits.OnesCount64(uint64(free)) < bits.OnesCount64(uint64(shortest)):
				shortest = free
			}
		}
	}
	if open == 0 || f.visits > maxCoreVisits {
		return cause{}, false
	}
	v := shortest & -shortest
	f.causes[lowest(v)] = cause{decisions: v}
	first, ok := f.refute(open, literalBits{holding.positive | v, holding.negative})
	if !ok || first.decisions&v == 0 {
		return first, ok
	}
	f.causes[lowest(v)] = cause{first.clauses, first.decisions &^ v}
	return f.refute(open, literalBits{holding.positive, holding.negative | v})
}

func (f *coreFinder) causeOf(clause clauseBits, falsified variableBits) cause {
	why := cause{clauses: clause}
	for ; falsified != 0; falsified &= falsified - 1 {
		other := f.causes[lowest(falsified)]
		why.clauses, why.decisions = why.clauses|other.clauses, why.decisions|other.decisions
	}
	return why
}
