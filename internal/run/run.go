// Package run is what one call of the public API does, from the input to the answer.
//
// [Solve] is the main path. It opens the checkpoint if there is one (lease.go, checkpoint.go), simplifies
// the formula (simplify.go) as far as is sound and useful (reasoning.go), describes the search
// to the actors (config.go), runs them on this host or across a cluster, and returns their
// answer in the input's numbering (result.go). A proof spans all that (proof.go), and is
// completed last (refutation.go).
//
// A [Session] keeps its engines between calls. Listing models and solving cubes build on it.
//
// All functions take [Options] that were resolved, and formulas in the caller's numbering.
package run

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
	"github.com/magpie-sat/magpie/messages"
)

// run is one call of Solve.
type run struct {
	Options
	formula *cnf.Formula
	began   time.Time

	proof       runProof
	lease       *checkpoint.Lease // nil without a checkpoint
	checkpoints checkpoints
	pool        runconfig.PoolMaster // nil without a cluster

	reduction *cnf.Reduction       // nil if the workers solve the formula itself
	learned   *messages.Checkpoint // what the workers start from, if this run has simplified

	provisional provisionalWork
}

// Solve looks for a model of the formula. The end of ctx, like the limit on conflicts, gives
// the answer Unknown and no error.
func Solve(ctx context.Context, formula *cnf.Formula, options Options) (result Result, err error) {
	// Engines are coroutines, which must not run on a goroutine of the library's user.
	engine.Aside(func() { result, err = solve(ctx, Compact(formula), options) })
	return result, err
}

// Compact returns the formula without wide gaps in its numbering, because engines allocate
// for every variable up to the highest. The result remembers the original names.
func Compact(formula *cnf.Formula) *cnf.Formula {
	if formula.Vars() <= formula.Literals() {
		return formula
	}
	var builder cnf.Builder
	for c := range formula.NamedClauses() {
		builder.Add(c)
	}
	return builder.Build(formula.Declared())
}

func solve(ctx context.Context, formula *cnf.Formula, options Options) (Result, error) {
	r := &run{Options: options, formula: formula, began: time.Now()}
	return r.underLease(ctx, r.work)
}

func (r *run) work(ctx context.Context) (Result, error) {
	defer r.close()
	var result Result
	err := r.prepare(ctx)
	if err == nil {
		result, err = r.simplifyAndSearch(ctx)
	}
	if err != nil {
		return r.unlessStopped(ctx, err)
	}
	return r.certify(ctx, result)
}

// unlessStopped returns the error, or the answer Unknown if the error is only the end of ctx.
func (r *run) unlessStopped(ctx context.Context, err error) (Result, error) {
	if !errors.Is(err, ctx.Err()) {
		return Result{}, err
	}
	r.report(noProgress())
	return Result{Elapsed: r.elapsed(0)}, nil
}

// prepare takes the steps that may refuse the run, so that the user does not wait for the
// simplifier only to get an error.
func (r *run) prepare(ctx context.Context) (err error) {
	if r.Engine != setup.External {
		if _, err := runconfig.WorkersThatFit(r.formula, r.Memory, r.Workers, false); err != nil {
			return err
		}
	}
	if r.Checkpoint != "" {
		err = r.resume(ctx)
	} else if r.proving() {
		err = r.openProof(ctx, nil)
	}
	if err != nil {
		return err
	}
	if r.Cluster != nil {
		if err := r.listen(ctx); err != nil {
			return err
		}
	}
	r.report(noProgress())
	return nil
}

func (r *run) simplifyAndSearch(ctx context.Context) (Result, error) {
	if r.shouldSimplify() {
		last, err := r.simplify(ctx)
		if err != nil {
			return Result{}, r.checkpoints.withUnsaved(err)
		}
		if last != nil {
			return r.endWhileProvisional(last), nil
		}
	}
	config, err := r.searchConfig()
	if err == nil {
		err = r.beginGeneration(ctx, &config)
	}
	if err != nil {
		return Result{}, err
	}
	outcome, err := r.runGeneration(ctx, config)
	if err := cmp.Or(r.flush(config.Proof), err); err != nil {
		return Result{}, r.checkpoints.withUnsaved(err)
	}
	return r.conclude(outcome), nil
}

// runGeneration runs the actors on one formula until they have an answer, are stopped or are superseded.
func (r *run) runGeneration(ctx context.Context, config runconfig.Config) (*messages.Outcome, error) {
	if r.pool == nil || config.Provisional && r.leavesSearchToWorkers() {
		return r.runActors(ctx, config)
	}
	return r.pool.Run(ctx, config, r.BranchDepth)
}

// searchConfig adds to the options what resuming and simplifying have produced.
func (r *run) searchConfig() (runconfig.Config, error) {
	formula := r.formula
	if r.reduction != nil {
		formula = r.reduction.Formula
	}
	config, err := r.configFor(formula, r.reduction != nil)
	if err != nil {
		return config, err
	}
	config.Reduction = r.reduction
	config.Resume = cmp.Or(r.learned, r.checkpoints.saved.Checkpoint)
	if config.Workers == 0 {
		config.Resume = cmp.Or(r.trivialAnswer(formula), config.Resume)
	}
	config.Progress = r.report
	if r.checkpoints.enabled() {
		r.checkpoints.includeReduction(r.reduction)
		config.Save, config.SaveEvery, config.SaveNow = r.checkpoints.save, r.CheckpointEvery, r.Saver.forGeneration()
	}
	return config, nil
}

// trivialAnswer is for a formula that has no clause, or an empty one. It returns the answer in
// the form of a finished run's checkpoint, and nil for any other formula. A master without
// workers resumes from that, and so need not wait for a node to find the obvious.
func (r *run) trivialAnswer(formula *cnf.Formula) *messages.Checkpoint {
	if formula.Len() == 0 {
		model := make(cnf.Model, formula.Vars())
		if r.reduction != nil {
			model = r.reduction.Extend(model)
		}
		return &messages.Checkpoint{Model: &messages.Phases{Values: model}}
	}
	for c := range formula.Clauses() {
		if len(c) == 0 {
			return &messages.Checkpoint{Refuted: []messages.Cube{{}}}
		}
	}
	return nil
}

func (r *run) close() {
	if r.pool != nil {
		r.pool.Close()
	}
	r.proof.close()
	r.checkpoints.close()
}
