package incremental

import (
	"context"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

// Minimize drops assumptions from the core of a refuted question, one at a time, for as long as it stays refuted. It
// reports false if it was stopped before it had tried them all. What it returns is a core in any case.
func (s *Solver) Minimize(ctx context.Context, q Question, core cnf.Cube) (_ cnf.Cube, minimal bool, err error) {
	// The needed ones come first, so each call keeps their levels.
	for needed := 0; needed < len(core); {
		q.Assumptions = slices.Delete(slices.Clone(core), needed, needed+1)
		answer, err := s.Solve(ctx, q)
		switch answer.Status {
		case engine.Satisfiable:
			needed++
		case engine.Refuted:
			core = answer.Core // Every core among these has the needed ones, and keeps their order.
		default:
			return core, false, err
		}
	}
	return core, true, nil
}
