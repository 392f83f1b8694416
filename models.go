package magpie

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// ErrConflicts ends a list of models that Options.Conflicts has cut short.
var ErrConflicts = errors.New("the limit on conflicts")

// Models yields each model of the formula once, with a literal for every variable up to
// [Formula.Vars]. If variables are given to project on, a model has only those, and models
// that agree on them count as one.
//
// A list that is not whole ends with an error: that of ctx, ErrConflicts, or another.
// The options are as for [NewSolver], but Options.Conflicts limits the whole list.
func Models(ctx context.Context, formula *Formula, options Options, projection ...Var) iter.Seq2[Model, error] {
	return func(yield func(Model, error) bool) {
		if err := listModels(ctx, formula, options, projection, func(m Model) bool { return yield(m, nil) }); err != nil {
			yield(nil, err)
		}
	}
}

func listModels(ctx context.Context, formula *Formula, options Options, projection []Var, yield func(Model) bool) error {
	options, err := checkCall(ctx, formula, options)
	if err != nil {
		return err
	}
	if len(formula.cubes) > 0 {
		return errors.New("cannot list the models of a formula with cubes; leave the cubes out")
	}
	variables, err := projected(formula, projection)
	if err != nil {
		return err
	}
	s, err := newSession(options)
	if err != nil {
		return err
	}
	defer s.Close()
	s.begin()
	s.report(nil)
	if err := s.AddFormula(formula.numbered()); err != nil {
		return err
	}
	whole, err := s.Enumerate(ctx, variables, func(model cnf.Cube) bool {
		s.reportIfDue()
		return yield(appendPublic(Model{}, model))
	})
	if s.report(s.Summaries()); whole {
		return nil
	}
	return cmp.Or(err, ctx.Err(), ErrConflicts)
}

// projected returns the variables in ascending order, each once.
func projected(formula *Formula, projection []Var) (variables []cnf.Var, err error) {
	for _, v := range projection {
		if v < 1 || v > MaxVar {
			return nil, fmt.Errorf("cannot project on %d: variables go from 1 to %d", v, MaxVar)
		}
		variables = append(variables, cnf.Var(v-1))
	}
	if len(projection) == 0 {
		for v := range cnf.Var(formula.Vars()) {
			variables = append(variables, v)
		}
	}
	slices.Sort(variables)
	return slices.Compact(variables), nil
}
