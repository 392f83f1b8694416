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

// ErrConflictLimit ends a list of models that Options.Conflicts has cut short.
var ErrConflictLimit = errors.New("the limit on conflicts")

// Models yields each model of the formula once, with a literal for every variable up to
// [Formula.Vars]. A list that is not whole ends with an error: that of ctx,
// ErrConflictLimit, or another.
//
// The options are as for [NewSolver], but Options.Conflicts limits the whole list.
func Models(ctx context.Context, formula *Formula, options Options) iter.Seq2[Model, error] {
	return listModels(ctx, formula, options, func() (Model, error) {
		blank := make(Model, formula.Vars())
		for i := range blank {
			blank[i] = Var(i + 1).Neg()
		}
		return blank, nil
	})
}

// ProjectedModels is Models for the given variables alone. Models that agree on them count as one.
func ProjectedModels(ctx context.Context, formula *Formula, variables []Var, options Options) iter.Seq2[Model, error] {
	return listModels(ctx, formula, options, func() (Model, error) {
		blank := Model{}
		for _, v := range slices.Compact(slices.Sorted(slices.Values(variables))) {
			if v < 1 || v > MaxVar {
				return nil, fmt.Errorf("cannot project on %d: variables go from 1 to %d", v, MaxVar)
			}
			blank = append(blank, v.Neg())
		}
		return blank, nil
	})
}

// listModels gets the variables as a model in which all are false.
func listModels(ctx context.Context, formula *Formula, options Options, blank func() (Model, error)) iter.Seq2[Model, error] {
	return func(yield func(Model, error) bool) {
		l := &list{yield: yield}
		resolved, err := checkCall(ctx, formula, options)
		if err == nil {
			l.model, err = blank()
		}
		if err == nil {
			err = l.run(ctx, formula, resolved)
		}
		if err != nil && !l.left {
			yield(nil, err)
		}
	}
}

// list is one loop over models. The engines see only the variables that clauses mention.
type list struct {
	*session
	yield func(Model, error) bool
	left  bool // by the caller
	model Model
	bound []int // positions in the model
}

func (l *list) run(ctx context.Context, formula *Formula, options Options) (err error) {
	if l.session, err = newSession(options); err != nil {
		return err
	}
	defer l.Close()
	l.begin()
	l.report(nil)
	if err := l.AddFormula(formula.numbered()); err != nil {
		return err
	}
	var variables []cnf.Var
	for i, literal := range l.model {
		if v := cnf.Var(literal.Var() - 1); l.Knows(v) {
			variables, l.bound = append(variables, v), append(l.bound, i)
		}
	}
	whole, err := l.Enumerate(ctx, variables, func(found cnf.Cube) bool { return l.expand(ctx, found) })
	if l.report(l.Summaries()); whole {
		return nil
	}
	return cmp.Or(err, ctx.Err(), ErrConflictLimit)
}

// expand yields what was found with every value of the other variables.
func (l *list) expand(ctx context.Context, found cnf.Cube) bool {
	for i, position := range l.bound {
		l.model[position] = Lit(found[i].Dimacs())
	}
	for more := true; more; more = l.countOn() {
		if l.reportIfDue(); ctx.Err() != nil {
			return false
		}
		if l.left = !l.yield(slices.Clone(l.model), nil); l.left {
			return false
		}
	}
	return true
}

// countOn takes the unbound variables for a binary number, and reports false when that is zero again.
func (l *list) countOn() bool {
	bound := l.bound
	for i := range l.model {
		if len(bound) > 0 && bound[0] == i {
			bound = bound[1:]
		} else if l.model[i] = -l.model[i]; l.model[i] > 0 {
			return true
		}
	}
	return false
}
