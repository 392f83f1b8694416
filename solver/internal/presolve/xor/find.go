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

// ruledOut returns the variables of c in order, and the assignment that it rules out:
// the one that makes just its negated variables true.
func ruledOut(c cnf.Clause) (vars [MaxSize]cnf.Var, assignment int) {
	var sorted [MaxSize]cnf.Lit
	slices.Sort(sorted[:copy(sorted[:], c)])
	for i, l := range sorted[:len(c)] {
		vars[i] = l.Var() // Only the first can be 0, so the padding is no variable.
		assignment |= int(l&1) << i
	}
	return vars, assignment
}

// Add takes a clause of 2 to MaxSize distinct variables.
func (f *Finder) Add(c cnf.Clause) {
	vars, assignment := ruledOut(c)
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
		g.ruledOut[parity]++
		if g.ruledOut[parity] == 1<<(len(c)-1) {
			f.rows = append(f.rows, Row{slices.Clone(vars[:len(c)]), parity == 0})
		}
	}
}

// Rows returns the constraints of which it has all clauses.
func (f *Finder) Rows() []Row { return f.rows }

// Set tells the clauses of some rows from all others.
type Set map[rowKey]bool

type rowKey struct {
	vars [MaxSize]cnf.Var
	odd  bool
}

// SetOf takes rows that a Finder has found.
func SetOf(rows []Row) Set {
	set := make(Set, len(rows))
	for _, row := range rows {
		key := rowKey{odd: row.Odd}
		copy(key.vars[:], row.Vars)
		set[key] = true
	}
	return set
}

// Has reports whether c is a clause of one of the rows.
func (s Set) Has(c cnf.Clause) bool {
	if len(c) > MaxSize {
		return false
	}
	vars, assignment := ruledOut(c)
	return s[rowKey{vars, bits.OnesCount(uint(assignment))%2 == 0}]
}

// Clauses spells a short row.
func (r Row) Clauses() []cnf.Clause { return cnf.ParityClauses(r.Vars, r.Odd) }
