package run

import (
	"cmp"
	"context"
	"runtime/debug"
	"time"

	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// A formula has two generations, and each is one run of the actors. In the provisional run one
// worker simplifies the input while the others search it. The second run searches the result,
// and starts from what the first has learned. No message passes from one run to the other, so
// nothing that was found after a symmetry was broken can reach a worker on the input.

const (
	// The workers beside the simplifier hold at most so many clauses in all, though one is always
	// allowed. They have little time, and each must first load its copy.
	provisionalClauses = 8_000_000
	// The simplifier takes about the memory of so many workers.
	simplifierWorkers = 2
	// After a formula with more clauses, memory goes back to the system before the next workers take theirs.
	largeFormula = 2_000_000
)

// simplify makes the provisional run. It returns that run's outcome if the call ends with it, and
// nil if the search is to follow. That goes on with the formula as it was if the simplifier gives
// up, as for lack of memory.
func (r *run) simplify(ctx context.Context) (*messages.Outcome, error) {
	began := time.Now()
	plan, carrier := r.plan()
	config := r.provisionalConfig(plan)
	if err := cmp.Or(r.trustCheckpoint(ctx), r.beginGeneration(ctx, &config)); err != nil {
		return nil, err
	}
	outcome, err := r.runProvisional(ctx, config)
	if err := r.flush(config.Proof); err != nil {
		return nil, err
	}
	var found engine.Simplified
	switch {
	case err != nil && r.repeatable():
		return nil, err // Going on without the simplifier would make the search depend on memory.
	case err != nil:
		r.log.WithField("cause", err.Error()).Info("going on without the simplifier")
	case outcome.Answer == messages.Satisfiable:
		r.explainSize(0, 0, began)
		return outcome, nil
	case outcome.Answer == messages.Unsatisfiable:
		r.explainSize(0, 1, began)
		return outcome, nil
	case !outcome.Superseded && ctx.Err() != nil:
		return outcome, nil
	default:
		r.provisional = provisionalWork{outcome.Workers, outcome.Elapsed}
		if outcome.Simplifier != nil {
			found = config.Simplification.Result(int(outcome.Simplifier.Incarnation))
		}
	}
	searched := r.checkpoints.saved.Checkpoint
	if err == nil && r.reduction == nil && outcome.Checkpoint != nil {
		searched = outcome.Checkpoint
		r.learned = searched
	}
	if carrier != nil || !r.checkpoints.resumed() && searched != nil {
		carrier = checkpoint.NewCarrier(searched, r.reduction)
	}
	switch invented := config.Simplification.Invented(); {
	case found.Reduction != nil:
		left := found.Reduction.Formula
		r.explainSize(left.Vars(), left.Len(), began)
		r.adopt(found, r.reached(found), carrier)
	case invented > plan.Invented && r.proving():
		// The proof already has variables that the simplifier invented. A reduction that changes
		// nothing else records their count, so that scattering does not reuse them.
		same := r.formula.Reduce(r.formula.And(plan.Definitions), invented, nil, nil)
		r.adopt(engine.Simplified{Reduction: same}, checkpoint.Unsimplified, carrier)
	}
	if r.formula.Len() > largeFormula {
		debug.FreeOSMemory()
	}
	return nil, nil
}

// explainSize tells what is left. A formula that is decided counts as having no clause, or the empty one.
func (r *run) explainSize(vars, clauses int, began time.Time) {
	r.explain("simplified to %d variables and %d clauses in %.2f s", vars, clauses, time.Since(began).Seconds())
}

// runProvisional ends the run as soon as memory is full, since the search needs less without the simplifier.
func (r *run) runProvisional(ctx context.Context, config runconfig.Config) (*messages.Outcome, error) {
	if !r.repeatable() {
		within, stop := memory.Within(ctx, r.Memory)
		defer stop()
		defer func() {
			if ctx.Err() == nil && within.Err() != nil {
				r.log.WithField("cause", context.Cause(within).Error()).Info("going on without the simplifier")
			}
		}()
		return r.runGeneration(within, config)
	}
	return r.runGeneration(ctx, config)
}

func (r *run) provisionalConfig(plan engine.Plan) runconfig.Config {
	o := r.Options
	o.Strategy, o.Engine, o.Conflicts = strategyPortfolio, setup.CDCL, 0
	config := o.actorsConfig()
	plan.Cores = max(r.Workers, 1)
	if !r.repeatable() {
		plan.Cores = min(plan.Cores, setup.Cores())
	}
	searchers := r.searchers(plan.Cores)
	plan.Accompanied = searchers > 0
	config.Formula, config.Workers, config.SpareCores = r.formula, 1+searchers, plan.Cores-1-searchers
	config.Provisional, config.Simplification = true, solver.Builtin().Simplify(r.formula, plan)
	config.Progress = func(p *messages.Progress) {
		p.Workers = r.padded(p.Workers)
		r.report(p)
	}
	if r.reduction == nil {
		config.Resume = r.checkpoints.saved.Checkpoint
	}
	if r.checkpoints.enabled() {
		job := config.Simplification
		config.Save = func(state *messages.Checkpoint) { r.saveProvisional(state, job.Invented() > plan.Invented) }
		config.SaveEvery, config.SaveNow = r.CheckpointEvery, r.Saver.forGeneration()
	}
	return config
}

// searchers returns how many workers search the input beside the simplifier.
func (r *run) searchers(cores int) int {
	if r.leavesSearchToWorkers() {
		return 0
	}
	wanted := min(cores-1, max(provisionalClauses/(r.formula.Len()+1), 1))
	if r.repeatable() {
		return wanted
	}
	fit, _ := runconfig.WorkersThatFit(r.formula, r.Memory, wanted+simplifierWorkers, false)
	return max(fit-simplifierWorkers, 0)
}

// leavesSearchToWorkers reports whether nothing may search beside the simplifier. A limit on
// conflicts is for the workers to use up, and saved work on a reduction is of no use on the input.
func (r *run) leavesSearchToWorkers() bool { return r.Conflicts > 0 || r.reduction != nil }

// saveProvisional saves a checkpoint that is about the input, unless the one on disk is better.
func (r *run) saveProvisional(state *messages.Checkpoint, invented bool) {
	switch {
	case hasAnswer(state):
		r.checkpoints.saved.Reduction = nil
	case r.reduction != nil:
		return
	case invented && r.proving():
		// Without a reduction nothing would record the new variables, and a resumed run would use their numbers again.
		r.log.Info("no checkpoint is saved until the simplifier is through, as it has added variables to the proof")
		return
	}
	r.checkpoints.save(state)
}
