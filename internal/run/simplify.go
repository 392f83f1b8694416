package run

import (
	"context"
	"errors"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// simplified is the result of a simplification.
type simplified struct {
	reduction     *cnf.Reduction
	learned       *messages.Checkpoint
	complete      bool // The simplifier did not give up.
	droppedModels bool
	shortOfMemory bool // It left a step out for that.
}

// decided reports whether the simplifier has found the answer by itself.
func (s simplified) decided() bool { return s.reduction.Formula.Vars() == 0 }

// simplify runs the simplifier once, for all workers. If that gives up, as for lack of memory,
// the run goes on with the formula that it had.
func (r *run) simplify(ctx context.Context) (err error) {
	began, f := time.Now(), r.formula
	plan, carrier := r.plan()
	within, budget, stop := r.watchMemory(ctx)
	request := r.simplification(plan, budget)
	result := solver.Builtin().Simplify(within, request)
	stop()
	r.simplifier = result.Stats
	r.logFailures(result.Failures)
	if request.Proof != nil {
		r.proofMark, err = request.Proof.Flush()
		if err != nil {
			return proofError(err)
		}
	}
	found := simplified{
		reduction: result.Reduction, learned: asCheckpoint(result.Learned), complete: result.Reduction != nil,
		droppedModels: result.DroppedModels, shortOfMemory: result.ShortOfMemory,
	}
	switch {
	case !found.complete && r.repeatable() && errors.As(context.Cause(within), new(memory.TooLargeError)):
		return context.Cause(within) // Going on without the simplifier would make the search depend on memory.
	case found.complete:
		left := found.reduction.Formula
		r.explain("simplified to %d variables and %d clauses in %.2f s", left.Vars(), left.Len(), time.Since(began).Seconds())
	case ctx.Err() != nil:
		if r.checkpoints.enabled() {
			r.log.Warn("the run was stopped while it simplified, and has nothing to save; allow more time, or turn simplification off")
		}
		return ctx.Err()
	case result.Invented > plan.Invented && r.proofOut != nil:
		// The simplifier gave up, but the proof already has variables that it invented. A reduction
		// that changes nothing else records their count, so that scattering does not reuse them.
		found.reduction = f.Reduce(f.And(plan.Definitions), result.Invented, nil, nil)
	default:
		return nil
	}
	r.adopt(found, carrier)
	return nil
}

// watchMemory returns a context that ends when memory runs out. In a repeatable run it ends as
// soon as any allocation is refused, since leaving a step out would change the search.
func (r *run) watchMemory(ctx context.Context) (_ context.Context, _ *memory.Budget, stop func()) {
	limit := r.Memory
	if r.repeatable() {
		return memory.Strictly(ctx, limit)
	}
	ctx, stop = memory.Within(ctx, limit)
	return ctx, memory.NewBudget(limit), stop
}

func (r *run) simplification(plan engine.Plan, budget *memory.Budget) engine.Simplification {
	fit := r.Workers
	if !r.repeatable() {
		fit, _ = runconfig.WorkersThatFit(r.formula, r.Memory, min(r.Workers, setup.Cores()))
	}
	request := engine.Simplification{
		Formula: r.formula, Plan: plan, SpareCore: fit > 1, Repeatable: r.repeatable(),
		Config: engine.Config{Seed: r.Seed, Eager: r.Eager, Polarity: polarities[r.Phase], Memory: budget},
	}
	if r.proofOut != nil {
		request.Proof = proof.NewWriter(r.proofOut, r.formula, r.proofMark)
	}
	return request
}

func (r *run) logFailures(failures []error) {
	for _, failure := range failures {
		if errors.As(failure, new(memory.TooLargeError)) {
			r.log.Info("memory is short; going on without the simplifier")
		} else {
			r.log.WithField("cause", failure.Error()).Warn("the simplifier failed; going on without it")
		}
	}
}

// asCheckpoint packs the clauses and phases that the simplifier has learned, so that the
// workers can start from them just as they would resume.
func asCheckpoint(learned []engine.Snapshot) *messages.Checkpoint {
	start := &messages.Checkpoint{}
	for _, snapshot := range learned {
		start.Clauses, start.Conflicts = append(start.Clauses, snapshot.Clauses...), snapshot.Conflicts
		start.Phases = append(start.Phases, messages.Phases{Values: snapshot.Phases, Ranks: snapshot.Ranks})
	}
	return start
}
