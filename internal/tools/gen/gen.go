// Package gen makes benchmark formulas. A family streams its clauses, so memory
// does not grow with their number, and equal parameters give equal formulas.
package gen

import (
	"fmt"
	"math"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Family is a kind of formula with its parameters: Random, Pigeonhole,
// Colouring, Parity, Miter or BMC.
type Family interface {
	// String describes the formula in one line.
	String() string
	// size checks the parameters, and tells exactly what emit will produce.
	size() (size, error)
	emit(*stream)
}

// size counts in floating point, which is exact within the limits and cannot
// wrap around beyond them.
type size struct{ vars, clauses, literals float64 }

func (s size) plus(times float64, t size) size {
	return size{s.vars + times*t.vars, s.clauses + times*t.clauses, s.literals + times*t.literals}
}

// Check reports bad parameters, and a formula that Magpie could not read.
func Check(f Family) error {
	_, err := measure(f)
	return err
}

// Formula builds f in memory.
func Formula(f Family) (*cnf.Formula, error) {
	size, err := measure(f)
	if err != nil {
		return nil, err
	}
	var b cnf.Builder
	f.emit(&stream{sink: func(c cnf.Clause) error {
		b.Add(c)
		return nil
	}})
	return b.Build(int(size.vars)), nil
}

// MustFormula is Formula for parameters that are known to be good, as in tests.
// It panics on others.
func MustFormula(f Family) *cnf.Formula {
	formula, err := Formula(f)
	if err != nil {
		panic(err)
	}
	return formula
}

func measure(f Family) (size, error) {
	s, err := f.size()
	switch {
	case err != nil:
		return s, err
	case s.vars > cnf.MaxVars:
		return s, tooLarge(s.vars, "variables", cnf.MaxVars)
	case s.clauses > cnf.MaxClauses:
		return s, tooLarge(s.clauses, "clauses", cnf.MaxClauses)
	case s.literals > cnf.MaxLiterals:
		return s, tooLarge(s.literals, "literals", cnf.MaxLiterals)
	}
	return s, nil
}

func tooLarge(count float64, what string, limit int) error {
	return fmt.Errorf("the formula would have %.12g %s, and the limit is %d: choose smaller parameters", count, what, limit)
}

func atLeast(what string, value, low int) error {
	return within(what, value, low, math.MaxInt)
}

func within(what string, value, low, high int) error {
	switch {
	case value < low:
		return fmt.Errorf("%s must be at least %d, not %d", what, low, value)
	case value > high:
		return fmt.Errorf("%s must be at most %d, not %d", what, high, value)
	}
	return nil
}

func answer(sat bool) string {
	if sat {
		return "satisfiable"
	}
	return "unsatisfiable"
}
