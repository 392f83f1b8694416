// Package xor finds parity constraints among clauses, and solves them by Gaussian
// elimination. Resolution needs exponentially many steps for that (Urquhart).
package xor

import (
	"math/bits"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// MaxSize bounds the constraints that are found. One of n variables takes 2^(n-1) clauses.
const MaxSize = 8

// Row says that an odd, or an even, number of its variables are true.
type Row struct {
	Vars []cnf.Var // ascending
	Odd  bool
}

// Finder collects clauses by their variables.
type Finder struct {
	clauses []short
}

// short is a clause with its variables in order, and a bit for each that is negated.
type short struct {
	vars    [MaxSize]cnf.Var
	size    uint8
	negated uint8
}

// Key is the same for clauses over the same variables.
func Key(c cnf.Clause) (key uint64) {
	for _, l := range c {
		x := (uint64(l.Var()) + 1) * 0x9e3779b97f4a7c15
		key += (x ^ x>>29) * 0xbf58476d1ce4e5b9
	}
	return key
}

// Add takes a clause of 2 to MaxSize distinct variables.
func (f *Finder) Add(c cnf.Clause) {
	var sorted [MaxSize]cnf.Lit
	slices.Sort(sorted[:copy(sorted[:], c)])
	s := short{size: uint8(len(c))}
	for i, l := range sorted[:len(c)] {
		s.vars[i] = l.Var()
		s.negated |= uint8(l&1) << i
	}
	f.clauses = append(f.clauses, s)
}

// Rows returns the constraints of which it has all clauses.
func (f *Finder) Rows(step func()) (rows []Row) {
	slices.SortFunc(f.clauses, func(a, b short) int {
		if step(); a.size != b.size {
			return int(a.size) - int(b.size)
		}
		return slices.Compare(a.vars[:], b.vars[:])
	})
	for rest := f.clauses; len(rest) > 0; {
		first := rest[0]
		// A clause rules out the assignment that makes just its negated variables true.
		var seen [1 << MaxSize]bool
		var ruledOut [2]int // by parity
		for ; len(rest) > 0 && rest[0].size == first.size && rest[0].vars == first.vars; rest = rest[1:] {
			if negated := rest[0].negated; !seen[negated] {
				seen[negated] = true
				ruledOut[bits.OnesCount8(negated)%2]++
			}
		}
		for parity, count := range ruledOut {
			if count == 1<<(first.size-1) {
				rows = append(rows, Row{slices.Clone(first.vars[:first.size]), parity == 0})
			}
		}
	}
	return rows
}
