// Package factor is bounded variable addition (Manthey, Heule and Biere). Where the
// clauses l ∨ R exist for each of some literals l and each of some rests R, a new
// variable x replaces that product with the sum: x ∨ l, and ¬x ∨ R.
//
// Among equally good literals it prefers those close to the first in the formula's
// graph, which keeps the new variables meaningful (Haberlandt, Green and Heule).
package factor

import (
	"container/heap"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

const (
	// A variable must save more clauses than elimination would add to be rid of it.
	leastSaving = 17
	maxTies     = 32
)

type clauseID uint32

// formula holds short clauses over dense variables, and numbers new ones after those.
type formula struct {
	// onStep is told of each step. Each clause that it adds starts with the new variable.
	onStep      func(added []cnf.Clause)
	leastSaving int // clauses
	allowed     engine.Ticks
	report      func(engine.Ticks)

	clauses []cnf.Clause // nil once removed
	uses    [][]clauseID // by literal; may hold removed ones
	counts  []int        // by literal
	marks   []bool       // by literal
	tallies []tally      // by literal
	weights []int        // by variable
	queue   queue
}

// tally counts the rests that go with a literal.
type tally struct {
	rests int
	last  int // the latest of them, from 1
}

// newFormula returns a formula without clauses.
func newFormula(vars int) *formula {
	f := &formula{leastSaving: leastSaving}
	for range vars {
		f.addVariable()
	}
	return f
}

func (f *formula) addVariable() cnf.Var {
	f.uses, f.counts, f.marks = append(f.uses, nil, nil), append(f.counts, 0, 0), append(f.marks, false, false)
	f.tallies, f.weights = append(f.tallies, tally{}, tally{}), append(f.weights, 0)
	return cnf.Var(len(f.weights) - 1)
}

// add keeps c, which has two or more distinct variables.
func (f *formula) add(c cnf.Clause) {
	for _, l := range c {
		f.uses[l] = append(f.uses[l], clauseID(len(f.clauses)))
		f.counts[l]++
	}
	f.clauses = append(f.clauses, c)
}

func (f *formula) spend(work int) {
	f.allowed -= engine.Ticks(work)
	f.report(engine.Ticks(work))
}

// factor tries the most frequent literals first.
func (f *formula) factor() {
	for l := range cnf.Lit(len(f.counts)) {
		f.schedule(l)
	}
	for len(f.queue) > 0 && f.allowed > 0 {
		if top := heap.Pop(&f.queue).(entry); top.count == f.counts[top.literal] {
			f.try(top.literal)
		}
	}
}

func (f *formula) schedule(l cnf.Lit) {
	if (f.counts[l]-1)*(f.counts[l]-1) > f.leastSaving {
		heap.Push(&f.queue, entry{l, f.counts[l]})
	}
}

func (f *formula) live(l cnf.Lit) []clauseID {
	if len(f.uses[l]) > f.counts[l] {
		f.uses[l] = slices.DeleteFunc(f.uses[l], func(id clauseID) bool { return f.clauses[id] == nil })
	}
	return f.uses[l]
}

// match is a clause that has a rest of the first literal, with another literal.
type match struct {
	rest    int
	literal cnf.Lit
	clause  clauseID
}

func saving(literals, rests int) int { return literals*rests - literals - rests }

func (f *formula) try(first cnf.Lit) {
	rests := slices.Clone(f.live(first))
	all := f.matches(first, rests)
	literals, open := []cnf.Lit{first}, slices.Clone(all)
	kept, count := slices.Repeat([]bool{true}, len(rests)), len(rests)
	for f.allowed > 0 {
		next, shared := f.best(first, open)
		if shared < 2 || saving(len(literals)+1, shared) <= saving(len(literals), count) {
			break
		}
		literals, count = append(literals, next), shared
		clear(kept)
		for _, m := range open {
			kept[m.rest] = kept[m.rest] || m.literal == next
		}
		open = slices.DeleteFunc(open, func(m match) bool { return m.literal == next || !kept[m.rest] })
	}
	if saving(len(literals), count) < f.leastSaving {
		return
	}
	var removed []clauseID
	for i, id := range rests {
		if kept[i] {
			removed = append(removed, id)
		}
	}
	for _, m := range all {
		if kept[m.rest] && slices.Contains(literals, m.literal) {
			removed = append(removed, m.clause)
		}
	}
	f.apply(literals, removed[:count], removed)
}

// matches finds the clauses that differ from a clause of the first literal in just that literal.
// They come in the order of the rests.
func (f *formula) matches(first cnf.Lit, rests []clauseID) (found []match) {
	for i, id := range rests {
		c, rarest := f.clauses[id], first
		for _, l := range c {
			f.marks[l] = l != first
			if l != first && (rarest == first || f.counts[l] < f.counts[rarest]) {
				rarest = l
			}
		}
		f.spend(1 + f.counts[rarest])
		for _, other := range f.live(rarest) {
			d := f.clauses[other]
			if len(d) != len(c) {
				continue
			}
			strangers, stranger := 0, first
			for _, l := range d {
				if !f.marks[l] {
					strangers, stranger = strangers+1, l
				}
			}
			if strangers == 1 && stranger.Var() != first.Var() {
				found = append(found, match{i, stranger, other})
			}
		}
		for _, l := range c {
			f.marks[l] = false
		}
		if f.allowed < 0 {
			return nil
		}
	}
	return found
}

// best returns the literal that goes with the most rests, and how many those are.
func (f *formula) best(first cnf.Lit, open []match) (best cnf.Lit, most int) {
	var ties []cnf.Lit
	for _, m := range open {
		t := &f.tallies[m.literal]
		if t.last == m.rest+1 { // The clause is there twice.
			continue
		}
		t.rests, t.last = t.rests+1, m.rest+1
		if t.rests > most {
			most, ties = t.rests, ties[:0]
		}
		if t.rests == most && len(ties) < maxTies {
			ties = append(ties, m.literal)
		}
	}
	for _, m := range open {
		f.tallies[m.literal] = tally{}
	}
	f.spend(1 + len(open)/2)
	if most < 2 {
		return 0, 0
	}
	return f.closest(first, ties), most
}

// closest counts the paths of two clauses from the first literal's variable to each other's.
func (f *formula) closest(first cnf.Lit, ties []cnf.Lit) (best cnf.Lit) {
	if len(ties) == 1 {
		return ties[0]
	}
	f.eachNeighbour(first.Var(), func(v cnf.Var) { f.weights[v]++ })
	most := -1
	for _, l := range ties {
		paths := 0
		f.eachNeighbour(l.Var(), func(v cnf.Var) { paths += f.weights[v] })
		if paths > most {
			best, most = l, paths
		}
	}
	f.eachNeighbour(first.Var(), func(v cnf.Var) { f.weights[v] = 0 })
	return best
}

func (f *formula) eachNeighbour(v cnf.Var, visit func(cnf.Var)) {
	for _, l := range [...]cnf.Lit{v.Pos(), v.Neg()} {
		f.spend(1 + f.counts[l]/2)
		for _, id := range f.live(l) {
			for _, other := range f.clauses[id] {
				visit(other.Var())
			}
		}
	}
}

// apply adds the new variable and its clauses, and removes those that they replace. Each rest
// is given as the clause that has it together with the first literal.
func (f *formula) apply(literals []cnf.Lit, rests, replaced []clauseID) {
	x := f.addVariable()
	var added []cnf.Clause
	for _, l := range literals {
		added = append(added, cnf.Clause{x.Pos(), l})
	}
	for _, id := range rests {
		c := append(cnf.Clause{x.Neg()}, f.clauses[id]...)
		added = append(added, slices.DeleteFunc(c, func(l cnf.Lit) bool { return l == literals[0] }))
	}
	var touched []cnf.Lit
	for _, id := range replaced {
		c := f.clauses[id]
		if c == nil {
			continue
		}
		for _, l := range c {
			f.counts[l]--
		}
		f.clauses[id] = nil
	}
	for _, c := range added {
		f.add(c)
		touched = append(touched, c...)
	}
	f.spend(len(replaced) + len(touched))
	f.onStep(added)
	slices.Sort(touched)
	for _, l := range slices.Compact(touched) {
		f.schedule(l)
	}
}
