package magpie

import (
	"context"
	"errors"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// solveCubes decides whether a formula has a model under any of its cubes.
func solveCubes(ctx context.Context, formula *Formula, options Options) (Result, error) {
	switch {
	case options.Proof != nil:
		return Result{}, errors.New("cubes may leave a part of the search out, so their refutation is no proof for the formula; leave out the cubes or the proof")
	case options.beyondSessions() != "":
		return solveAnyCube(ctx, formula, options)
	default:
		return solveEachCube(ctx, formula, options)
	}
}

// solveEachCube takes the cubes in order, up to the first with a model.
func solveEachCube(ctx context.Context, formula *Formula, options Options) (result Result, err error) {
	s, err := newSession(options)
	if err != nil {
		return Result{}, err
	}
	defer s.Close()
	s.begin()
	s.report(nil)
	defer func() { s.report(s.Summaries()) }()
	if err := s.AddFormula(formula.numbered()); err != nil {
		return Result{}, err
	}
	for i, cube := range formula.cubes {
		if result, err = s.solve(ctx, cube); err != nil || result.Answer == Unknown {
			return result, err
		}
		options.explain("cube %d of %d: %v", i+1, len(formula.cubes), result.Answer)
		if len(result.Failed) == 0 { // It has a model, or the formula has none at all.
			return result, nil
		}
		core, _ := appendInternal(nil, result.Failed)
		if err := s.Add(cnf.Cube(core).Negation()); err != nil {
			return Result{}, err
		}
		s.reportIfDue()
	}
	result.Failed = nil
	return result, nil
}

// solveAnyCube makes one formula, with a new variable for each cube that implies it.
func solveAnyCube(ctx context.Context, formula *Formula, options Options) (Result, error) {
	vars := formula.Vars()
	if int(MaxVar-vars) < len(formula.cubes) {
		return Result{}, errors.New("there is no room for a variable for each cube; number the variables from 1 without gaps")
	}
	var builder cnf.Builder
	for c := range formula.view().NamedClauses() {
		builder.Add(c)
	}
	var anyCube cnf.Clause
	for i, cube := range formula.cubes {
		selector := cnf.Var(int(vars) + i)
		anyCube = append(anyCube, selector.Pos())
		for _, l := range cube {
			builder.Add(cnf.Clause{selector.Neg(), l})
		}
	}
	builder.Add(anyCube)
	result, err := solve(ctx, builder.Build(0), options)
	result.Model = slices.DeleteFunc(result.Model, func(l Lit) bool { return l.Var() > vars })
	return result, err
}
