package magpie

import (
	"cmp"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Var is a variable, from 1 to MaxVar. Numbers that are left out cost nothing.
type Var int

// MaxVar is the highest variable.
const MaxVar Var = cnf.MaxVars

// Lit is a literal as DIMACS writes it: a variable, or its negative for its negation.
type Lit int

// Pos returns the literal that holds when v is true.
func (v Var) Pos() Lit { return Lit(v) }

// Neg returns the literal that holds when v is false.
func (v Var) Neg() Lit { return Lit(-v) }

// Var returns the variable of l.
func (l Lit) Var() Var { return Var(max(l, -l)) }

// Model lists true literals, by ascending variable. It may leave out variables that no
// clause or assumption mentions.
type Model []Lit

// Value returns the value of v, and false if the model leaves it out.
func (m Model) Value(v Var) bool {
	if v >= 1 && int(v) <= len(m) && m[v-1].Var() == v {
		return m[v-1] > 0
	}
	i, found := slices.BinarySearchFunc(m, v, func(l Lit, v Var) int { return cmp.Compare(l.Var(), v) })
	return found && m[i] > 0
}

// Holds reports whether l is true, by the values that Value gives.
func (m Model) Holds(l Lit) bool { return m.Value(l.Var()) == (l > 0) }

// newModel never returns nil, because even a formula without variables has a model.
func newModel(literals cnf.Cube) Model {
	if len(literals) == 0 {
		return Model{}
	}
	return public(literals)
}

func public(literals []cnf.Lit) []Lit { return cnf.AppendDimacs[Lit](nil, literals) }
