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

// Finder collects clauses by their variables. The zero value is ready.
type Finder struct {
	groups map[[MaxSize]cnf.Var]*group
	rows   []Row
}

// group tells which assignments of some variables are ruled out.
type group struct {
	seen     [1 << MaxSize / wordBits]uint64
	ruledOut [2]uint8 // by parity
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
	// A clause rules out the assignment that makes just its negated variables true.
	var vars [MaxSize]cnf.Var
	assignment := 0
	for i, l := range sorted[:len(c)] {
		vars[i] = l.Var() // Only the first can be 0, so the padding is no variable.
		assignment |= int(l&1) << i
	}
	g := f.groups[vars]
	if g == nil {
		if f.groups == nil {
			f.groups = map[[MaxSize]cnf.Var]*group{}
		}
		g = &group{}
		f.groups[vars] = g
	}
	if seen := vector(g.seen[:]); !seen.has(assignment) {
		seen.flip(assignment)
		parity := bits.OnesCount(uint(assignment)) % 2
		if g.ruledOut[parity]++; g.ruledOut[parity] == 1<<(len(c)-1) {
			f.rows = append(f.rows, Row{slices.Clone(vars[:len(c)]), parity == 0})
		}
	}
}

// Rows returns the constraints of which it has all clauses.
func (f *Finder) Rows() []Row { return f.rows }
