package drat

import (
	"iter"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/lrat"
	"github.com/magpie-sat/magpie/internal/format/proof/clausehash"
)

// numbered holds the clauses of an LRAT proof that are not deleted.
type numbered struct {
	words []cnf.Lit // each clause is the two halves of its number, its length, and its literals
	// These have the index of each clause's length, or 0. The formula's numbers have no gaps, and a lemma's may be any.
	given   []int
	lemmas  clausehash.Map[int]
	garbage int // words
}

const numberedHeader = 3

// keyOf spreads the numbers over the table. Its factor is odd, so no two have the same key.
func keyOf(id lrat.ID) clausehash.Hash { return clausehash.Hash(id) * 0x9e3779b97f4a7c15 }

// find returns nil, or where the index of a clause's length stands.
func (n *numbered) find(id lrat.ID) *int {
	if id <= 0 {
		return nil
	}
	if id > lrat.ID(len(n.given)) {
		return n.lemmas.Find(keyOf(id))
	}
	if n.given[id-1] == 0 {
		return nil
	}
	return &n.given[id-1]
}

func (n *numbered) at(index int) cnf.Clause { return n.words[index+1 : index+1+int(n.words[index])] }

func (n *numbered) clause(id lrat.ID) (cnf.Clause, bool) {
	index := n.find(id)
	if index == nil {
		return nil, false
	}
	return n.at(*index), true
}

// add takes a number that no clause has.
func (n *numbered) add(id lrat.ID, c cnf.Clause) {
	index := len(n.words) + numberedHeader - 1
	n.words = append(append(n.words, cnf.Lit(id), cnf.Lit(id>>32), cnf.Lit(len(c))), c...)
	if id <= lrat.ID(len(n.given)) {
		n.given[id-1] = index
		return
	}
	entry, _ := n.lemmas.Put(keyOf(id))
	*entry = index
}

// delete takes the number of a clause that is there.
func (n *numbered) delete(id lrat.ID) {
	index := n.find(id)
	n.garbage += numberedHeader + len(n.at(*index))
	n.words[*index-2], n.words[*index-1], *index = 0, 0, 0
	if id > lrat.ID(len(n.given)) {
		n.lemmas.Delete(keyOf(id))
	}
	if n.garbage > len(n.words)/2 {
		n.compact()
	}
}

func (n *numbered) compact() {
	end := 0
	for id, c := range n.all() {
		index := n.find(id)
		moved := copy(n.words[end:], n.words[*index+1-numberedHeader:*index+1+len(c)])
		*index, end = end+numberedHeader-1, end+moved
	}
	n.words, n.garbage = n.words[:end], 0
}

// all yields the clauses in the order in which they were added. The caller may move the present one down.
func (n *numbered) all() iter.Seq2[lrat.ID, cnf.Clause] {
	return func(yield func(lrat.ID, cnf.Clause) bool) {
		for begin := 0; begin < len(n.words); {
			id, c := lrat.ID(n.words[begin])|lrat.ID(n.words[begin+1])<<32, n.at(begin+numberedHeader-1)
			begin += numberedHeader + len(c)
			if id != 0 && !yield(id, c) {
				return
			}
		}
	}
}
