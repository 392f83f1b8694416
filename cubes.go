package magpie

import (
	"cmp"
	"context"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/run"
)

// SolveCubes looks for a model of the formula in which all literals of some cube hold, as
// for iCNF. Unsatisfiable says only that no cube has one.
//
// With options that suit [NewSolver] it takes the cubes in order, up to the first with a
// model. With others it solves for all at once. It gives no proof.
func SolveCubes(ctx context.Context, formula *Formula, cubes [][]Lit, options Options) (Result, error) {
	resolved, err := checkCall(ctx, formula, options)
	if err := cmp.Or(err, resolved.CheckForCubes()); err != nil {
		return Result{}, err
	}
	converted := make([]cnf.Cube, len(cubes))
	var highest cnf.Var
	for i, cube := range cubes {
		converted[i], err = cnf.AppendFromDimacs(nil, cube)
		if err != nil {
			return Result{}, err
		}
		for _, l := range converted[i] {
			highest = max(highest, l.Var())
		}
	}
	encoded, err := formula.encode(resolved, highest)
	if err != nil {
		return Result{}, err
	}
	return encoded.decode(run.SolveCubes(ctx, encoded.Formula, converted, resolved))
}
