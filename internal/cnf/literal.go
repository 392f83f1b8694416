// Package cnf holds the words that every layer shares: variables, literals,
// clauses, cubes, formulas and models.
package cnf

import "strconv"

// Var is a variable, counted from 0.
type Var uint32

// Lit is a literal: twice its variable, plus one if it is negated. Tables are
// indexed by it.
type Lit uint32

// Clause is a disjunction of literals.
type Clause []Lit

// Cube is a conjunction of literals: a partial model.
type Cube []Lit

// Pos returns the literal that holds when v is true.
func (v Var) Pos() Lit { return Lit(v << 1) }

// Neg returns the literal that holds when v is false.
func (v Var) Neg() Lit { return Lit(v<<1 | 1) }

// Lit returns the literal that holds when v has the given value.
func (v Var) Lit(value bool) Lit {
	if value {
		return v.Pos()
	}
	return v.Neg()
}

// FromDimacs converts a non-zero DIMACS number, at most MaxVars in size.
func FromDimacs(n int) Lit {
	if n < 0 {
		return Var(-n - 1).Neg()
	}
	return Var(n - 1).Pos()
}

// Var returns the variable of l.
func (l Lit) Var() Var { return Var(l >> 1) }

// Not returns the negation of l.
func (l Lit) Not() Lit { return l ^ 1 }

// Negative reports whether l is a negated variable.
func (l Lit) Negative() bool { return l&1 != 0 }

// On returns the literal of v that has the sign of l.
func (l Lit) On(v Var) Lit { return v.Pos() | l&1 }

// Dimacs is the inverse of FromDimacs.
func (l Lit) Dimacs() int {
	if l.Negative() {
		return -int(l.Var()) - 1
	}
	return int(l.Var()) + 1
}

func (l Lit) String() string { return strconv.Itoa(l.Dimacs()) }

// HasOpposites reports whether some sorted literals include one and its negation.
func HasOpposites(sorted []Lit) bool {
	for i := 1; i < len(sorted); i++ {
		if sorted[i] == sorted[i-1].Not() {
			return true
		}
	}
	return false
}
