// Package elaborate finds the hints of a lemma that came without them, by unit propagation (elaboration: Baek,
// Carneiro and Heule). So a technique needs to name its antecedents only where that saves time. The checker
// checks these hints like any others, so no answer rests on this package.
package elaborate

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Place is where a clause's length stands: among an elaborator's own words, or with inFormula among the index's.
type Place uint32

const (
	inFormula Place = 1 << 31
	nowhere         = ^Place(0)
	// removed marks the length of a clause.
	removed cnf.Lit = 1 << 31
	// Compaction waits for so many removed words.
	leastGarbage = 1 << 14
)

// Elaborator keeps a copy of the clauses that one worker has derived or imported. Inside it, all literals are dense.
type Elaborator struct {
	formula *cnf.Formula
	index   *Index
	tables  *memory.Allocator

	words   []cnf.Lit // each clause is its length, then its literals
	garbage int       // words
	highest cnf.Lit   // of all literals so far

	lists
	search
}

// New returns one that has only the formula of the index.
func New(index *Index) *Elaborator {
	return &Elaborator{formula: index.formula, index: index, tables: memory.NewAllocator(nil)}
}

// Close frees the memory.
func (e *Elaborator) Close() { e.tables.Close() }

// Add takes a clause without a repeated variable.
func (e *Elaborator) Add(c cnf.Clause) Place {
	at := Place(len(e.words))
	if int(at)+len(c) >= int(inFormula-1) {
		panic("the proof of one worker has more than 8 GiB of clauses in use")
	}
	e.words = append(memory.Grow(e.tables, e.words, 1+len(c)), cnf.Lit(len(c)))
	for _, l := range c {
		l = e.formula.Dense(l)
		e.words, e.highest = append(e.words, l), max(e.highest, l)
	}
	e.tables.Collect()
	return at
}

// Remove drops a clause. That may move the others, each of which is then passed to moved.
func (e *Elaborator) Remove(at Place, moved func(cnf.Clause, Place)) {
	e.garbage += 1 + int(e.words[at])
	e.words[at] |= removed
	if e.garbage > max(len(e.words)/2, len(e.values), leastGarbage) {
		e.compact(moved)
	}
}

func (e *Elaborator) compact(moved func(cnf.Clause, Place)) {
	end := 0
	var c cnf.Clause
	for at := 0; at < len(e.words); {
		next := at + 1 + int(e.words[at]&^removed)
		if e.words[at]&removed == 0 {
			if end < at {
				c = e.appendSparse(c[:0], e.words[at+1:next])
				moved(c, Place(end))
			}
			end += copy(e.words[end:], e.words[at:next])
		}
		at = next
	}
	e.words, e.garbage = e.words[:end], 0
	e.clearLists()
}

func (e *Elaborator) appendSparse(to, dense []cnf.Lit) []cnf.Lit {
	for _, l := range dense {
		to = append(to, e.formula.Sparse(l))
	}
	return to
}

func (e *Elaborator) clause(at Place) cnf.Clause {
	if at&inFormula != 0 {
		return clauseAt(e.index.words, at&^inFormula)
	}
	return clauseAt(e.words, at)
}

func clauseAt(words []cnf.Lit, at Place) cnf.Clause { return words[at+1 : at+1+Place(words[at])] }
