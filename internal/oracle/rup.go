package oracle

import (
	"fmt"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Checker checks a proof as it is written: each added clause must follow by unit
// propagation, and each deleted one must be there.
type Checker struct {
	vars    int
	clauses []cnf.Clause
	refuted bool
	err     error
}

// NewChecker starts from the clauses of f.
func NewChecker(f *cnf.Formula) *Checker {
	k := &Checker{vars: f.Vars()}
	for c := range f.Clauses() {
		k.clauses = append(k.clauses, canonical(c))
	}
	return k
}

// Add checks and adds a clause.
func (k *Checker) Add(c cnf.Clause) {
	if k.err == nil && !k.follows(c) {
		k.err = fmt.Errorf("clause %v does not follow by unit propagation", c)
	}
	k.refuted = k.refuted || len(c) == 0
	k.clauses = append(k.clauses, canonical(c))
}

// Delete removes one copy of a clause.
func (k *Checker) Delete(c cnf.Clause) {
	if i := k.index(c); i >= 0 {
		k.clauses = slices.Delete(k.clauses, i, i+1)
	} else if k.err == nil {
		k.err = fmt.Errorf("deleted clause %v is not there", c)
	}
}

// Lend adds one more copy of a clause, if it is there.
func (k *Checker) Lend(c cnf.Clause) bool {
	there := k.index(c) >= 0
	if there {
		k.clauses = append(k.clauses, canonical(c))
	}
	return there
}

func (k *Checker) index(c cnf.Clause) int {
	c = canonical(c)
	return slices.IndexFunc(k.clauses, func(d cnf.Clause) bool { return slices.Equal(c, d) })
}

// Err returns the first step that was wrong.
func (k *Checker) Err() error { return k.err }

// Refuted reports whether the proof is right and has the empty clause.
func (k *Checker) Refuted() bool { return k.refuted && k.err == nil }

func canonical(c cnf.Clause) cnf.Clause { return slices.Compact(slices.Sorted(slices.Values(c))) }

func (k *Checker) follows(c cnf.Clause) bool {
	isFalse := make([]bool, 2*k.vars)
	for _, l := range c {
		isFalse[l] = true
	}
	for changed := true; changed; {
		changed = false
		for _, d := range k.clauses {
			open, last := 0, cnf.Lit(0)
			for _, l := range d {
				if !isFalse[l] {
					open, last = open+1, l
				}
			}
			if open == 0 {
				return true
			}
			if open == 1 && !isFalse[last.Not()] {
				isFalse[last.Not()], changed = true, true
			}
		}
	}
	return false
}
