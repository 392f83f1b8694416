package actors

import (
	"cmp"
	"iter"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// pool holds shared clauses without an allocation for each. The zero value is empty.
type pool struct {
	entries  []entry
	literals []cnf.Lit
}

type entry struct {
	start, length uint32 // in literals
	glue          cnf.Glue
	source        messages.WorkerID
}

// rank puts units first, whatever glue their engine gave them.
func (e entry) rank() cnf.Glue {
	if e.length <= 1 {
		return 0
	}
	return max(e.glue, 1)
}

// size returns the length of the batch that holds all of p.
func (p *pool) size() int { return len(p.literals) + cnf.BatchOverhead*len(p.entries) }

func (p *pool) clear() { p.entries, p.literals = p.entries[:0], p.literals[:0] }

func (p *pool) add(c cnf.Clause, glue cnf.Glue, source messages.WorkerID) {
	p.entries = append(p.entries, entry{uint32(len(p.literals)), uint32(len(c)), glue, source})
	p.literals = append(p.literals, c...)
}

func (p *pool) addBatch(b cnf.Batch, source messages.WorkerID) {
	for glue, c := range b.All() {
		p.add(c, glue, source)
	}
}

func (p *pool) all() iter.Seq2[entry, cnf.Clause] {
	return func(yield func(entry, cnf.Clause) bool) {
		for _, e := range p.entries {
			if !yield(e, p.literals[e.start:e.start+e.length]) {
				return
			}
		}
	}
}

// unitSize returns the part of size that units take.
func (p *pool) unitSize() int {
	size := 0
	for _, e := range p.entries {
		if e.length == 1 {
			size += 1 + cnf.BatchOverhead
		}
	}
	return size
}

// sorted returns a view with the best first: by glue, then length, then the latest.
func (p *pool) sorted() *pool {
	entries := slices.SortedFunc(slices.Values(p.entries), func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.rank(), b.rank()), cmp.Compare(a.length, b.length), cmp.Compare(b.start, a.start))
	})
	return &pool{entries, p.literals}
}

// Classes order clauses as sorted does, but take all high glues, and all long lengths, for equal.
const classesPerAxis = 48

func (e entry) class() int {
	return int(min(e.rank(), classesPerAxis-1))*classesPerAxis + int(min(e.length, classesPerAxis-1))
}

// keepBest drops the worst clauses until p fits size, and of equals the oldest. It
// counts by class, since sorting took over 2% of a run with fast conflicts.
func (p *pool) keepBest(size int) {
	if p.size() <= size {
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
	p.clear()
	for _, e := range entries {
		if class := e.class(); class == last && excess > 0 {
			excess -= int(e.length) + cnf.BatchOverhead
		} else if class <= last {
			p.add(literals[e.start:e.start+e.length], e.glue, e.source)
		}
	}
}

// batch returns a copy of the clauses.
func (p *pool) batch() cnf.Batch {
	b := make(cnf.Batch, 0, p.size())
	for e, c := range p.all() {
		b = b.Append(e.glue, c)
	}
	return b
}
