package magpie

import (
	"context"
	"errors"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// simplified is what the simplification has left.
type simplified struct {
	reduction     *cnf.Reduction
	learned       *messages.Checkpoint
	complete      bool // The simplifier did not give up.
	droppedModels bool
}

func (s simplified) decided() bool { return s.reduction.Formula.Vars() == 0 }

// simplify leaves the formula as it is if it has to give up, which does no harm.
func (r *run) simplify(ctx context.Context) (err error) {
	began, f := time.Now(), r.formula
	plan, carrier := r.plan()
	within, budget, stop := r.watchMemory(ctx)
	request := r.simplification(plan, budget)
	result := solver.Builtin().Simplify(within, request)
	stop()
	r.account(result)
	if request.Proof != nil {
		if r.mark, err = request.Proof.Flush(); err != nil {
			return proofError(err)
		}
	}
	found := simplified{reduction: result.Reduction, learned: startOf(result.Learned), complete: result.Reduction != nil, droppedModels: result.DroppedModels}
	switch {
	case !found.complete && r.repeatable() && errors.As(context.Cause(within), new(memory.TooLargeError)):
		return context.Cause(within) // To go on would give another search.
	case found.complete:
		left := found.reduction.Formula
		r.explain("simplified to %d variables and %d clauses in %.2f s", left.Vars(), left.Len(), time.Since(began).Seconds())
	case ctx.Err() != nil:
		if r.store != nil {
			r.log.Warn("the run was stopped while it simplified, and has nothing to save; allow more time, or turn simplification off")
		}
		return ctx.Err()
	case result.Invented > plan.Invented && r.proof != nil:
		// The scattering of a later run must not take the numbers that the proof has used.
		found.reduction = f.Reduce(f.And(plan.Definitions), result.Invented, nil, nil)
	default:
		return nil
	}
	r.adopt(found, carrier)
	return nil
}

func (r *run) watchMemory(ctx context.Context) (_ context.Context, _ *memory.Budget, stop func()) {
	limit := memory.Size(r.Memory)
	if r.repeatable() {
		return memory.Strictly(ctx, limit)
	}
	ctx, stop = memory.Within(ctx, limit)
	return ctx, memory.NewBudget(limit), stop
}

func (r *run) simplification(plan engine.Plan, budget *memory.Budget) engine.Simplification {
	fit := r.Workers
	if !r.repeatable() {
		fit, _ = runconfig.WorkersThatFit(r.formula, memory.Size(r.Memory), min(r.Workers, r.cores()))
	}
	request := engine.Simplification{
		Formula: r.formula, Plan: plan, SpareCore: fit > 1, Repeatable: r.repeatable(),
		Config: engine.Config{Seed: r.Seed, Eager: r.eager, Polarity: polarities[r.Phase], Memory: budget},
	}
	if r.proof != nil {
		request.Proof = proof.NewWriter(r.proof, r.formula, r.mark)
	}
	return request
}

// account takes the figures of a simplification, and logs its failures.
func (r *run) account(result engine.Simplified) {
	stats := result.Stats
	r.simplifying = time.Duration(stats.Ticks) * runconfig.TickTime
	r.before = WorkerStats{Conflicts: stats.Conflicts, Decisions: stats.Decisions, Propagations: stats.Propagations}
	for _, failure := range result.Failures {
		if errors.As(failure, new(memory.TooLargeError)) {
			r.log.Info("memory is short; going on without the simplifier")
		} else {
			r.log.WithField("cause", failure.Error()).Warn("the simplifier failed; going on without it")
		}
	}
}

// startOf has the first workers go on from what the simplification has learned.
func startOf(learned []engine.Snapshot) *messages.Checkpoint {
	start := &messages.Checkpoint{}
	for _, snapshot := range learned {
		start.Clauses, start.Conflicts = append(start.Clauses, snapshot.Clauses...), snapshot.Conflicts
		start.Phases = append(start.Phases, messages.Phases{Values: snapshot.Phases, Ranks: snapshot.Ranks})
	}
	return start
}
