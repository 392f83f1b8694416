package elaborate

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Most lemmas follow from a few clauses around their own variables, while full propagation would run through much of a
// circuit. So the search visits the lists in the order of what it takes to reach and read them. A clause that
// has two open literals is kept at hand, so the long list of a signal that many gates read is seldom needed.

type value int8

const (
	unassigned value = iota
	isTrue
	isFalse
)

// search is the assignment, and the lists that are yet to be visited.
type search struct {
	values  []value // by literal
	reasons []Place // by variable; nowhere for a unit, for an assumption, and once it is among the hints
	trail   []cnf.Lit
	head    int // The literals before it are in the queue, and their kept clauses were examined.

	queue queue
	cost  uint32 // of the list that is being visited

	keptHeads []uint32 // by literal
	kept      []keptClause

	hints cnf.Hints
}

// keptClause is a link in the list of one of its two open literals. The lists count from 1.
type keptClause struct {
	link
	literal cnf.Lit
}

// Settle propagates at the root. It returns the reasons of the units that follow there and were not added, each with its unit
// first. If the last one is false instead, it reports a conflict, and the elaborator is of no more use. The result is valid until the next call.
func (e *Elaborator) Settle() (reasons cnf.Hints, conflict bool) {
	first := e.values == nil
	e.index.built.Do(e.index.build)
	e.fit(max(e.highest, cnf.Var(e.formula.Vars()).Pos()))
	falsified := nowhere
	if first {
		for _, at := range e.index.short {
			if ok := e.examine(at); !ok {
				falsified = at
			}
		}
	}
	if falsified == nowhere {
		falsified = e.catchUp()
	}
	if falsified == nowhere {
		falsified = e.propagate()
	}
	e.hints = e.hints[:0]
	for _, l := range e.trail {
		if c := e.clause(e.reasons[l.Var()]); len(c) > 1 {
			e.cite(c)
			cited := e.hints[len(e.hints)-len(c):]
			i := slices.Index(c, l)
			cited[0], cited[i] = cited[i], cited[0]
		}
		e.reasons[l.Var()] = nowhere
	}
	if falsified != nowhere {
		e.cite(e.clause(falsified))
	}
	e.reset()
	return e.hints, falsified != nowhere
}

// Find returns the hints of a lemma, or reports false if it does not follow by unit propagation. It must
// come after Settle, and its result is valid until the next call of either.
func (e *Elaborator) Find(lemma cnf.Clause) (hints cnf.Hints, found bool) {
	for _, l := range lemma {
		l = e.formula.Dense(l)
		e.fit(l)
		switch e.values[l] {
		case isTrue:
			found = true // A unit settles it.
		case unassigned:
			e.assign(l.Not(), nowhere)
		}
	}
	e.hints = e.hints[:0]
	if !found {
		if falsified := e.propagate(); falsified != nowhere {
			e.explain(falsified)
			found = true
		}
	}
	for _, l := range e.trail {
		e.values[l], e.values[l.Not()], e.reasons[l.Var()] = unassigned, unassigned, nowhere
	}
	e.reset()
	return e.hints, found
}

// fit makes room for a literal.
func (e *Elaborator) fit(l cnf.Lit) {
	more := int(l|1) + 1 - len(e.values)
	if more <= 0 {
		return
	}
	e.values = extended(e.tables, e.values, more, unassigned)
	e.heads = extended(e.tables, e.heads, more, head{})
	e.keptHeads = extended(e.tables, e.keptHeads, more, 0)
	e.reasons = extended(e.tables, e.reasons, more/2, nowhere)
}

func extended[T any](tables *memory.Allocator, table []T, more int, filler T) []T {
	table = memory.Grow(tables, table, more)
	for range more {
		table = append(table, filler)
	}
	return table
}

func (e *Elaborator) reset() {
	for _, k := range e.kept {
		e.keptHeads[k.literal] = 0
	}
	e.trail, e.head, e.queue, e.cost, e.kept = e.trail[:0], 0, e.queue[:0], 0, e.kept[:0]
}

func (e *Elaborator) assign(l cnf.Lit, reason Place) {
	e.values[l], e.values[l.Not()], e.reasons[l.Var()] = isTrue, isFalse, reason
	e.trail = append(e.trail, l)
}

// propagate returns a clause that is false, or nowhere.
func (e *Elaborator) propagate() Place {
	for {
		for ; e.head < len(e.trail); e.head++ {
			l := e.trail[e.head].Not()
			for i := e.keptHeads[l]; i != 0; i = e.kept[i-1].next {
				if ok := e.examine(e.kept[i-1].clause); !ok {
					return e.kept[i-1].clause
				}
			}
			e.queue.push(e.cost+1+uint32(len(e.index.of(l)))+e.heads[l].length, l)
		}
		if len(e.queue) == 0 {
			return nowhere
		}
		var l cnf.Lit
		e.cost, l = e.queue.pop()
		if at := e.visitOwn(l); at != nowhere {
			return at
		}
		for _, at := range e.index.of(l) {
			if ok := e.examine(at); !ok {
				return at
			}
		}
	}
}

// examine assigns what a clause implies, and reports false if it is false.
func (e *Elaborator) examine(at Place) bool {
	var open [2]cnf.Lit
	count := 0
	for _, l := range e.clause(at) {
		switch v := e.values[l]; {
		case v == isFalse:
		case v == isTrue || count == len(open):
			return true
		default:
			open[count] = l
			count++
		}
	}
	switch count {
	case 1:
		e.assign(open[0], at)
	case 2:
		for _, l := range open {
			e.kept = append(e.kept, keptClause{link{at, e.keptHeads[l]}, l})
			e.keptHeads[l] = uint32(len(e.kept))
		}
	}
	return count > 0
}

// explain cites the reasons of a clause's literals, and then the clause.
func (e *Elaborator) explain(at Place) {
	c := e.clause(at)
	for _, l := range c {
		if reason := e.reasons[l.Var()]; reason != nowhere {
			e.reasons[l.Var()] = nowhere
			e.explain(reason)
		}
	}
	e.cite(c)
}

func (e *Elaborator) cite(c cnf.Clause) {
	e.hints = e.appendSparse(append(e.hints, cnf.Lit(len(c))), c)
}
