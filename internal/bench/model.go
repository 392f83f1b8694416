package bench

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/dimacs"
)

// badModel is the solver's fault, unlike other errors in checking.
type badModel string

func (b badModel) Error() string { return "its model " + string(b) }

// checkModels checks each model in the solver's v lines, and tells whether there
// was one. It reads the formula anew: kept in memory, that would raise the floor
// under the next solver's peak.
func (w workspace) checkModels(ctx context.Context) (verified bool, err error) {
	var m *modelChecker
	err = eachTagged(w.stdout(), 'v', func(rest []byte) error {
		if m == nil {
			formula, err := dimacs.ReadFile(ctx, w.formula(), dimacs.Options{Name: w.formula()})
			if err != nil {
				return err
			}
			m = &modelChecker{formula: formula, holds: make([]bool, 2*formula.Declared())}
		}
		for word := range bytes.FieldsSeq(rest) {
			if err := m.take(word); err != nil {
				return err
			}
		}
		return ctx.Err()
	})
	if err == nil && m != nil && m.unchecked {
		err = m.check()
	}
	return err == nil && m != nil, err
}

// modelChecker gathers a model in the input's numbering. The model may leave
// variables out, but then no clause can rely on them.
type modelChecker struct {
	formula   *cnf.Formula
	holds     []bool // by literal
	unchecked bool
}

func (m *modelChecker) take(word []byte) error {
	n, err := strconv.Atoi(string(word))
	if declared := m.formula.Declared(); err != nil || n < -declared || n > declared {
		return badModel(fmt.Sprintf("holds %.20q, which is no literal of the formula", word))
	}
	if n == 0 {
		return m.check()
	}
	l := cnf.FromDimacs(n)
	if m.holds[l.Not()] {
		return badModel(fmt.Sprintf("holds both %d and %d", -n, n))
	}
	m.holds[l], m.unchecked = true, true
	return nil
}

// check ends the model, and makes room for another.
func (m *modelChecker) check() error {
	number := 0
	for c := range m.formula.Clauses() {
		number++
		if !slices.ContainsFunc(c, func(l cnf.Lit) bool { return m.holds[m.formula.Name(l)] }) {
			return badModel(fmt.Sprintf("does not satisfy clause %d", number))
		}
	}
	clear(m.holds)
	m.unchecked = false
	return nil
}
