// Package clausepool collects learned clauses, drops duplicates, and selects the best that fit
// a given size. Sizes count the words of a cnf.Batch.
package clausepool

import (
	"cmp"
	"iter"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// MaxBatch bounds the clauses in an Offer.
const MaxBatch = 1 << 16

// Pool holds shared clauses without an allocation for each. The zero value is empty.
type Pool struct {
	entries  []Entry
	literals []cnf.Lit
}

// Entry describes a clause in a Pool.
type Entry struct {
	start, length uint32 // in literals
	Glue          cnf.Glue
	// Source is the worker that learned the clause, and that need not get it back.
	Source messages.WorkerID
}

// rank puts units first, whatever glue their engine gave them.
func (e Entry) rank() cnf.Glue {
	if e.length <= 1 {
		return 0
	}
	return max(e.Glue, 1)
}

// Size returns the length of the batch that holds all of p.
func (p *Pool) Size() int { return len(p.literals) + cnf.BatchOverhead*len(p.entries) }

// Clear empties p, and keeps its memory.
func (p *Pool) Clear() { p.entries, p.literals = p.entries[:0], p.literals[:0] }

// Add appends a copy of c.
func (p *Pool) Add(c cnf.Clause, glue cnf.Glue, source messages.WorkerID) {
	p.entries = append(p.entries, Entry{uint32(len(p.literals)), uint32(len(c)), glue, source})
	p.literals = append(p.literals, c...)
}

// AddBatch appends a copy of each clause of b.
func (p *Pool) AddBatch(b cnf.Batch, source messages.WorkerID) {
	for glue, c := range b.All() {
		p.Add(c, glue, source)
	}
}

// All yields the clauses in order. They are valid until p changes.
func (p *Pool) All() iter.Seq2[Entry, cnf.Clause] {
	return func(yield func(Entry, cnf.Clause) bool) {
		for _, e := range p.entries {
			if !yield(e, p.literals[e.start:e.start+e.length]) {
				return
			}
		}
	}
}

// Sorted returns a view with the best first: by glue, then length, then the latest.
func (p *Pool) Sorted() *Pool {
	entries := slices.SortedFunc(slices.Values(p.entries), func(a, b Entry) int {
		return cmp.Or(cmp.Compare(a.rank(), b.rank()), cmp.Compare(a.length, b.length), cmp.Compare(b.start, a.start))
	})
	return &Pool{entries, p.literals}
}

// A class holds the clauses of one rank and one length. Classes are ordered as in Sorted,
// except that all ranks from classesPerAxis-1 on count as equal, and so do all such lengths.
const classesPerAxis = 48

func (e Entry) class() int {
	return int(min(e.rank(), classesPerAxis-1))*classesPerAxis + int(min(e.length, classesPerAxis-1))
}

// KeepBest drops the worst clauses until p fits size. Among equally good ones, the oldest go
// first. It finds the cut-off by adding up the size of each class, because sorting took over
// 2% of a run with fast conflicts.
func (p *Pool) KeepBest(size int) {
	if p.Size() <= size {
		return
	}
	var sizes [classesPerAxis * classesPerAxis]int
	for _, e := range p.entries {
		sizes[e.class()] += int(e.length) + cnf.BatchOverhead
	}
	last, excess := 0, sizes[0]-size
	for ; excess <= 0; excess += sizes[last] {
		last++
	}
	// In the order of arrival, each clause moves left and overwrites none that is kept.
	entries, literals := p.entries, p.literals
	p.Clear()
	for _, e := range entries {
		if class := e.class(); class == last && excess > 0 {
			excess -= int(e.length) + cnf.BatchOverhead
		} else if class <= last {
			p.Add(literals[e.start:e.start+e.length], e.Glue, e.Source)
		}
	}
}

// Batch returns a copy of the clauses.
func (p *Pool) Batch() cnf.Batch {
	b := make(cnf.Batch, 0, p.Size())
	for e, c := range p.All() {
		b = b.Append(e.Glue, c)
	}
	return b
}

// Best returns a copy of the best clauses of the batches that fit the size, in their order.
func Best(size int, batches ...cnf.Batch) cnf.Batch {
	var all Pool
	for _, b := range batches {
		all.AddBatch(b, 0)
	}
	all.KeepBest(size)
	return all.Batch()
}

// Bequest returns those clauses of a leaving worker's snapshot that others may lack. Its units and learned
// binary clauses were all shared, and the formula's own binary ones would crowd out the rest.
func Bequest(snapshot cnf.Batch) cnf.Batch {
	return snapshot.FilterClauses(func(c cnf.Clause) bool { return len(c) > 2 })
}
