package run

import (
	"context"
	"errors"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/messages"
)

// CheckForCubes refuses the options that SolveCubes cannot serve.
func (o Options) CheckForCubes() error {
	if o.proving() {
		return errors.New("cubes may leave a part of the search out, so their refutation is no proof for the formula; leave out the cubes or the proof")
	}
	return nil
}

// SolveCubes looks for a model of the formula in which all literals of some cube hold.
// The options must have passed CheckForCubes.
func SolveCubes(ctx context.Context, formula *cnf.Formula, cubes []cnf.Cube, options Options) (result Result, err error) {
	if options.unsupportedInSession() == "" {
		return solveEachCube(ctx, formula, cubes, options)
	}
	engine.Aside(func() { result, err = solveAnyCube(ctx, formula, cubes, options) })
	return result, err
}

// solveEachCube assumes one cube after another, up to the first that has a model.
func solveEachCube(ctx context.Context, formula *cnf.Formula, cubes []cnf.Cube, options Options) (result Result, err error) {
	s, err := NewSession(options)
	if err != nil {
		return Result{}, err
	}
	defer s.Close()
	s.begin()
	s.report(nil)
	defer s.reportNow()
	if err := s.AddFormula(formula); err != nil {
		return Result{}, err
	}
	for i, cube := range cubes {
		result, err = s.solve(ctx, Question{Assumptions: cube})
		if err != nil || result.Answer == messages.Unknown {
			return result, err
		}
		options.explain("cube %d of %d: %v", i+1, len(cubes), result.Answer)
		if len(result.Failed) == 0 { // Either the cube has a model, or the formula has none at all.
			return result, nil
		}
		// The failed assumptions cannot all hold. As a clause, that fact helps with later cubes.
		if err := s.Add(result.Failed.Negation()); err != nil {
			return Result{}, err
		}
		s.reportIfDue()
	}
	result.Answer, result.Failed = messages.Unsatisfiable, nil
	return result, nil
}

// solveAnyCube solves for all cubes in one ordinary run. Each cube gets a new selector variable
// that implies its literals, and one more clause demands that some selector is true.
func solveAnyCube(ctx context.Context, formula *cnf.Formula, cubes []cnf.Cube, options Options) (Result, error) {
	vars := formula.Declared()
	for _, l := range slices.Concat(cubes...) {
		vars = max(vars, int(l.Var())+1)
	}
	if cnf.MaxVars-vars < len(cubes) {
		return Result{}, errors.New("there is no room for a variable for each cube; number the variables from 1 without gaps")
	}
	var builder cnf.Builder
	for c := range formula.NamedClauses() {
		builder.Add(c)
	}
	var anyCube cnf.Clause
	for i, cube := range cubes {
		selector := cnf.Var(vars + i)
		anyCube = append(anyCube, selector.Pos())
		for _, l := range cube {
			builder.Add(cnf.Clause{selector.Neg(), l})
		}
	}
	builder.Add(anyCube)
	result, err := solve(ctx, builder.Build(0), options)
	isSelector := func(l cnf.Lit) bool { return int(l.Var()) >= vars }
	result.Model = slices.DeleteFunc(result.Model, isSelector)
	return result, err
}
