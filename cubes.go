package magpie

import (
	"context"
	"errors"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

// SolveCubes looks for a model of the formula in which all literals of some cube hold, as
// for iCNF. Unsatisfiable says only that no cube has one.
//
// With options that suit [NewSolver] it takes the cubes in order, up to the first with a
// model. With others it solves for all at once. It gives no proof.
func SolveCubes(ctx context.Context, formula *Formula, cubes [][]Lit, options Options) (result Result, err error) {
	if options, err = checkCall(ctx, formula, options); err != nil {
		return Result{}, err
	}
	if options.Proof != nil {
		return Result{}, errors.New("cubes may leave a part of the search out, so their refutation is no proof for the formula; leave out the cubes or the proof")
	}
	converted := make([]cnf.Cube, len(cubes))
	for i, cube := range cubes {
		if converted[i], err = appendInternal(nil, cube); err != nil {
			return Result{}, err
		}
	}
	if options.beyondSessions() == "" {
		return solveEachCube(ctx, formula, converted, options)
	}
	engine.Aside(func() { result, err = solveAnyCube(ctx, formula, converted, options) })
	return result, err
}

func solveEachCube(ctx context.Context, formula *Formula, cubes []cnf.Cube, options Options) (result Result, err error) {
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
	for i, cube := range cubes {
		if result, err = s.solve(ctx, cube); err != nil || result.Answer == Unknown {
			return result, err
		}
		options.explain("cube %d of %d: %v", i+1, len(cubes), result.Answer)
		if len(result.Failed) == 0 { // It has a model, or the formula has none at all.
			return result, nil
		}
		core, _ := appendInternal(nil, result.Failed)
		if err := s.Add(cnf.Cube(core).Negation()); err != nil {
			return Result{}, err
		}
		s.reportIfDue()
	}
	result.Answer, result.Failed = Unsatisfiable, nil
	return result, nil
}

// solveAnyCube makes one formula, with a new variable for each cube that implies it.
func solveAnyCube(ctx context.Context, formula *Formula, cubes []cnf.Cube, options Options) (Result, error) {
	vars := formula.Vars()
	for _, l := range slices.Concat(cubes...) {
		vars = max(vars, Var(l.Var())+1)
	}
	if int(MaxVar-vars) < len(cubes) {
		return Result{}, errors.New("there is no room for a variable for each cube; number the variables from 1 without gaps")
	}
	var builder cnf.Builder
	for c := range formula.view().NamedClauses() {
		builder.Add(c)
	}
	var anyCube cnf.Clause
	for i, cube := range cubes {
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
