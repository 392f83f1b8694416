package magpie

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/run"
)

// ErrConflictLimit ends a list of models that Options.Conflicts has cut short.
var ErrConflictLimit = run.ErrConflictLimit

// Models yields each model of the formula once, with a literal for every variable up to
// [Formula.Vars]. A list that is not whole ends with an error: that of ctx,
// ErrConflictLimit, or another.
//
// The options are as for [NewSolver], but Options.Conflicts limits the whole list.
func Models(ctx context.Context, formula *Formula, options Options) iter.Seq2[Model, error] {
	return listModels(ctx, formula, options, func() ([]cnf.Var, error) { return run.AllVariables(formula.view()), nil })
}

// ProjectedModels is Models for the given variables alone. Models that agree on them count as one.
func ProjectedModels(ctx context.Context, formula *Formula, variables []Var, options Options) iter.Seq2[Model, error] {
	return listModels(ctx, formula, options, func() (converted []cnf.Var, _ error) {
		for _, v := range slices.Compact(slices.Sorted(slices.Values(variables))) {
			if v < 1 || v > MaxVar {
				return nil, fmt.Errorf("cannot project on %d: variables go from 1 to %d", v, MaxVar)
			}
			converted = append(converted, cnf.Var(v-1))
		}
		return converted, nil
	})
}

// listModels takes the variables as a function, because nothing is read before the loop starts.
func listModels(ctx context.Context, formula *Formula, options Options, variables func() ([]cnf.Var, error)) iter.Seq2[Model, error] {
	return func(yield func(Model, error) bool) {
		var chosen []cnf.Var
		resolved, err := checkCall(ctx, formula, options)
		if err == nil {
			chosen, err = variables()
		}
		if err == nil {
			err = run.ListModels(ctx, formula.view(), chosen, resolved, func(model cnf.Cube) bool { return yield(newModel(model), nil) })
		}
		if err != nil {
			yield(nil, err)
		}
	}
}
