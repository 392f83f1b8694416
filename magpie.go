// Package magpie is a parallel SAT solver. It prints nothing and changes no
// setting of the process.
package magpie

import (
	"context"
	"errors"
	"fmt"

	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/internal/cnf"
)

// Solve looks for a model of the formula. The end of ctx, like the limit on
// conflicts, gives the answer Unknown and no error.
//
// Solve leaves no goroutine behind, so it waits for a write to Options.Proof
// that is under way.
func Solve(ctx context.Context, formula *cnf.Formula, options Options) (Result, error) {
	if formula == nil {
		return Result{}, errors.New("the formula is nil")
	}
	options, err := options.Resolve()
	if err != nil {
		return Result{}, err
	}
	config := options.config(formula)
	outcome, err := actors.Run(ctx, config)
	if config.Proof != nil {
		if err := config.Proof.Flush(); err != nil {
			return Result{}, fmt.Errorf("cannot write the proof: %w", err)
		}
	}
	if err != nil {
		return Result{}, err
	}
	return newResult(outcome), nil
}
