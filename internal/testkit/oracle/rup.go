package oracle

import (
	"fmt"
	"iter"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Checker checks a proof as it is written: each added clause must follow by unit propagation, each
// of a definition must be RAT on an invented first literal, and each deleted one must be there.
type Checker struct {
	vars    int
	places  int
	clauses []cnf.Clause
	refuted bool
	err     error
}

// NewChecker starts from the clauses of f.
func NewChecker(f *cnf.Formula) *Checker {
	k := &Checker{vars: f.Vars(), places: 2 * f.Vars()}
	for c := range f.Clauses() {
		k.clauses = append(k.clauses, canonical(c))
	}
	return k
}

// Add checks and adds a clause. It has no use for the hints.
func (k *Checker) Add(c cnf.Clause, _ cnf.Hints) { k.add(c, k.follows) }

// Hinted is true, so that the engines' code for hints runs too.
func (*Checker) Hinted() bool { return true }

// Define checks and adds the clauses of an invented variable.
func (k *Checker) Define(clauses []cnf.Clause) {
	for _, c := range clauses {
		k.add(c, k.defines)
	}
}

func (k *Checker) add(c cnf.Clause, holds func(cnf.Clause) bool) {
	if k.err == nil && !holds(c) {
		k.err = fmt.Errorf("clause %v does not follow by unit propagation", c)
	}
	for _, l := range c {
		k.places = max(k.places, k.place(l)|1+1)
	}
	k.refuted = k.refuted || len(c) == 0
	k.clauses = append(k.clauses, canonical(c))
}

// Fork returns a proof whose steps are checked when it is flushed.
func (k *Checker) Fork() cnf.Subproof {
	f := &fork{renamed: cnf.RenamedProof{To: k}}
	f.To = &f.renamed
	return f
}

type fork struct {
	cnf.Steps
	renamed cnf.RenamedProof
}

func (f *fork) Begin(_ *cnf.Formula, origins []cnf.Var) {
	f.renamed.Rename = func(l cnf.Lit) cnf.Lit { return l.On(origins[l.Var()]) }
}

func (f *fork) Flush(bool)              { f.Pass() }
func (*fork) Join(iter.Seq[cnf.Clause]) {}
func (*fork) Define([]cnf.Clause)       { panic("a task has defined a variable") }
func (*fork) Fork() cnf.Subproof        { panic("a task has started another") }

// Delete removes one copy of a clause.
func (k *Checker) Delete(c cnf.Clause) {
	if i := k.index(c); i >= 0 {
		k.clauses = slices.Delete(k.clauses, i, i+1)
	} else if k.err == nil {
		k.err = fmt.Errorf("deleted clause %v is not there", c)
	}
}

// Retain adds one more copy of a clause, if it is there.
func (k *Checker) Retain(c cnf.Clause) bool {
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

func (k *Checker) defines(c cnf.Clause) bool {
	if len(c) == 0 || c[0].Var() < cnf.FirstInvented {
		return false
	}
	return !slices.ContainsFunc(k.clauses, func(d cnf.Clause) bool {
		i := slices.Index(d, c[0].Not())
		return i >= 0 && !k.follows(slices.Concat(c, d[:i], d[i+1:]))
	})
}

// place returns the index of a literal in a table. Invented variables come right after the formula's.
func (k *Checker) place(l cnf.Lit) int {
	if l.Var() >= cnf.FirstInvented {
		return int(l-cnf.FirstInvented.Pos()) + 2*k.vars
	}
	return int(l)
}

func (k *Checker) follows(c cnf.Clause) bool {
	for _, l := range c {
		k.places = max(k.places, k.place(l)|1+1)
	}
	isFalse := make([]bool, k.places)
	for _, l := range c {
		if isFalse[k.place(l.Not())] {
			return true
		}
		isFalse[k.place(l)] = true
	}
	for changed := true; changed; {
		changed = false
		for _, d := range k.clauses {
			open, last := 0, cnf.Lit(0)
			for _, l := range d {
				if !isFalse[k.place(l)] {
					open, last = open+1, l
				}
			}
			if open == 0 {
				return true
			}
			if open == 1 && !isFalse[k.place(last.Not())] {
				isFalse[k.place(last.Not())], changed = true, true
			}
		}
	}
	return false
}
