// Package magpie is a parallel SAT solver.
//
// [Solve] decides a [Formula] in one call, on all cores or across hosts. A [Solver] takes
// clauses and assumptions step by step, and keeps what it has learned. [Models] lists all models.
//
// The package prints nothing, catches no signal and changes no setting of the process. Any
// number of calls and Solvers may run at once. Misuse is an error, and never a panic.
// Only a [Cluster] leaves a trace: its transport sets gRPC's logger. Its ports and
// connections close with the call, and the last goroutines of its libraries end moments later.
package magpie

import (
	"context"
	"errors"

	"github.com/magpie-sat/magpie/internal/run"
)

var (
	errNoContext = errors.New("the context is nil")
	errNoFormula = errors.New("the formula is nil")
)

// Solve looks for a model of the formula. The end of ctx, like the limit on
// conflicts, gives the answer Unknown and no error.
//
// Solve leaves no goroutine behind, so it waits for a write to Options.Proof that is under way.
func Solve(ctx context.Context, formula *Formula, options Options) (Result, error) {
	resolved, err := checkCall(ctx, formula, options)
	if err != nil {
		return Result{}, err
	}
	encoded, err := formula.encode(resolved)
	if err != nil {
		return Result{}, err
	}
	return encoded.decode(run.Solve(ctx, encoded.Formula, resolved))
}

// checkCall checks the arguments that all calls have, and resolves the options.
func checkCall(ctx context.Context, formula *Formula, options Options) (run.Options, error) {
	switch {
	case ctx == nil:
		return run.Options{}, errNoContext
	case formula == nil:
		return run.Options{}, errNoFormula
	default:
		return options.internal().Resolve()
	}
}
