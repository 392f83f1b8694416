package cnf

import (
	"fmt"
	"slices"
)

// The public packages each have a type for literals as DIMACS writes them.

// AppendFromDimacs converts a caller's literals, and names the first that is none.
func AppendFromDimacs[L ~int](to []Lit, literals []L) ([]Lit, error) {
	for _, l := range literals {
		if l == 0 || l < -MaxVars || l > MaxVars {
			return to, fmt.Errorf("%d is no literal: variables go from 1 to %d, and no 0 ends a list", l, MaxVars)
		}
		to = append(to, FromDimacs(int(l)))
	}
	return to, nil
}

// AppendDimacs is the inverse of AppendFromDimacs.
func AppendDimacs[L ~int](to []L, literals []Lit) []L {
	to = slices.Grow(to, len(literals))
	for _, l := range literals {
		to = append(to, L(l.Dimacs()))
	}
	return to
}
