package elaborate

import (
	"sync"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof/checker"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Index lists a formula's clauses by literal. Many runs never need it, so the first search builds it. After that it
// never changes, and the elaborators of all workers share it.
type Index struct {
	formula *cnf.Formula
	built   sync.Once
	tables  *memory.Allocator

	words       []cnf.Lit // each clause is its length, then its literals
	starts      []uint32  // by literal, and one more: where its list begins
	occurrences []Place
	short       []Place // the clauses of fewer than two literals, which are in no list
}

// NewIndex returns the index of f.
func NewIndex(f *cnf.Formula) *Index { return &Index{formula: f, tables: memory.NewAllocator(nil)} }

// Close frees the memory, once no elaborator needs it.
func (x *Index) Close() { x.tables.Close() }

func (x *Index) build() {
	f := x.formula
	x.words = memory.Make[cnf.Lit](x.tables, f.Len()+f.Literals(), 0)
	x.starts = memory.Zeros[uint32](x.tables, 2*f.Vars()+1)
	for given := range f.Clauses() {
		at := len(x.words)
		x.words = append(append(x.words, 0), given...)
		c, ok := checker.Normalize(x.words[at+1:])
		if !ok {
			x.words = x.words[:at]
			continue
		}
		x.words[at], x.words = cnf.Lit(len(c)), x.words[:at+1+len(c)]
		if len(c) < 2 {
			x.short = append(x.short, Place(at)|inFormula)
			continue
		}
		for _, l := range c {
			x.starts[l]++
		}
	}
	total := uint32(0)
	for l := range x.starts {
		total += x.starts[l]
		x.starts[l] = total
	}
	x.occurrences = memory.Zeros[Place](x.tables, int(total))
	for at := Place(0); int(at) < len(x.words); at += 1 + Place(x.words[at]) {
		if c := clauseAt(x.words, at); len(c) > 1 {
			for _, l := range c {
				x.starts[l]--
				x.occurrences[x.starts[l]] = at | inFormula
			}
		}
	}
}

// of takes a dense literal.
func (x *Index) of(l cnf.Lit) []Place {
	if int(l)+1 >= len(x.starts) {
		return nil
	}
	return x.occurrences[x.starts[l]:x.starts[l+1]]
}
