// Package xors turns the XOR lines of an input into clauses.
package xors

import (
	"errors"
	"fmt"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// XOR holds if an odd number of its literals do.
type XOR []cnf.Lit

// piece is the most variables of one XOR in the encoding. It takes 8 clauses, and the simplifier's Gauss finds it again.
const piece = 4

// Encode returns the clauses of f and of the XORs, in the input's numbering. Its helper variables start at the given
// one, and the others decide their values. A checkpoint is of that formula, so the encoding must stay as it is.
func Encode(f *cnf.Formula, xors []XOR, firstHelper cnf.Var) (*cnf.Formula, error) {
	e := encoder{next: firstHelper}
	for c := range f.NamedClauses() {
		e.builder.Add(c)
	}
	for _, q := range eliminated(equationsOf(xors)) {
		if cnf.MaxVars-int(e.next) < len(q.vars) {
			return nil, errors.New("there is no room for the helper variables of the XORs; number the variables from 1 without gaps")
		}
		const clauses = 1 << (piece - 1)
		if err := e.builder.Room(clauses*len(q.vars), piece*clauses*len(q.vars)); err != nil {
			return nil, err
		}
		e.add(q)
	}
	return e.builder.Build(int(e.next)), nil
}

type encoder struct {
	builder cnf.Builder
	next    cnf.Var
}

// add replaces three variables at a time by their sum, which makes a balanced tree.
func (e *encoder) add(q equation) {
	vars := slices.Clone(q.vars)
	for ; len(vars) > piece; e.next++ {
		e.addShort(append(slices.Clone(vars[:piece-1]), e.next), false)
		vars = append(vars[piece-1:], e.next)
	}
	e.addShort(vars, q.odd)
}

func (e *encoder) addShort(vars []cnf.Var, odd bool) {
	for _, c := range cnf.ParityClauses(vars, odd) {
		e.builder.Add(c)
	}
}

// Check returns an error that names the first XOR that is false. It passes over those with a variable whose value is not known.
func Check(xors []XOR, valueOf func(cnf.Var) (value, known bool)) error {
	for i, x := range xors {
		odd, complete := false, true
		for _, l := range x {
			value, known := valueOf(l.Var())
			odd, complete = odd != (value != l.Negative()), complete && known
		}
		if complete && !odd {
			return fmt.Errorf("the model leaves XOR %d false, which is a fault in Magpie", i+1)
		}
	}
	return nil
}
