package magpie

import (
	"cmp"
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
		var encoded encoding
		if err == nil {
			encoded, err = formula.encode(resolved, chosen...)
		}
		var wrong error
		if err == nil {
			err = run.ListModels(ctx, encoded.Formula, chosen, resolved, func(found cnf.Cube) bool {
				model := newModel(found)
				wrong = encoded.checkListed(model, chosen)
				return wrong == nil && yield(model, nil)
			})
		}
		if err := cmp.Or(wrong, err); err != nil {
			yield(nil, err)
		}
	}
}
