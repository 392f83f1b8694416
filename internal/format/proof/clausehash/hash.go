// Package clausehash names a clause by its literals. So workers, hosts and resumed runs agree on what
// a hint stands for, though none of them numbers its clauses.
package clausehash

import "github.com/magpie-sat/magpie/internal/cnf"

// Hash is 63 bits that depend on the names of a clause's literals, and not on their order. The lowest bit is always set.
type Hash uint64

// Empty is the hash of the empty clause.
const Empty Hash = 1

// With returns the hash of the clause with one more literal, given by its name.
func (h Hash) With(name cnf.Lit) Hash { return h + Hash(cnf.Scramble(uint64(name)+1))<<1 }

// Of returns the hash of a clause over the variables of f and invented ones.
func Of(f *cnf.Formula, c cnf.Clause) Hash {
	h := Empty
	for _, l := range c {
		h = h.With(f.Name(l))
	}
	return h
}
