package checker

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof/clausehash"
)

// A definition gives all clauses of a new variable at once (extended resolution: Tseitin). If their
// resolvents on it hold, then every model so far has a value for it that satisfies them all. So no model is lost,
// and no other checker needs to hear of the step.

// Define establishes the clauses of a definition, or reports false. Each must start with the new variable.
func (k *Checker) Define(clauses []cnf.Clause) bool {
	if len(clauses) == 0 || len(clauses[0]) == 0 {
		return false
	}
	x := clauses[0][0].Var()
	name := k.formula.Name(x.Pos()).Var()
	notOlder := func(l cnf.Lit) bool { return k.formula.Name(l).Var() >= name }
	for i, c := range clauses {
		if len(c) == 0 || c[0].Var() != x || slices.ContainsFunc(c[1:], notOlder) {
			return false
		}
		for _, earlier := range clauses[:i] {
			if resolvent, needed := Resolvent(c, earlier); needed && !k.Has(clausehash.Of(k.formula, resolvent)) {
				return false
			}
		}
	}
	fresh := k.premises.claim(name)
	if fresh {
		for _, c := range clauses {
			k.establish(c, clausehash.Of(k.formula, c))
		}
	}
	return fresh
}

// Resolvent takes two clauses of a definition. It reports false if they have no resolvent, or if that is a tautology.
func Resolvent(a, b cnf.Clause) (resolvent cnf.Clause, needed bool) {
	if a[0] != b[0].Not() {
		return nil, false
	}
	return Normalize(slices.Concat(a[1:], b[1:]))
}

// Normalize sorts c and drops its repeated literals, in place. It reports false for a tautology.
func Normalize(c cnf.Clause) (cnf.Clause, bool) {
	slices.Sort(c)
	c = slices.Compact(c)
	for i := 1; i < len(c); i++ {
		if c[i] == c[i-1].Not() {
			return nil, false
		}
	}
	return c, true
}
