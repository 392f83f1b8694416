// Package run is what one call of the public API does, from the input to the answer.
//
// [Solve] is the main path. It opens the checkpoint if there is one (checkpoint.go), simplifies
// the formula (simplify.go) as far as is sound and useful (reasoning.go), describes the search
// to the actors (config.go), runs them on this host or across a cluster, and returns their
// answer in the input's numbering (result.go).
//
// A [Session] keeps its engines between calls. Listing models and solving cubes build on it.
//
// All functions take [Options] that were resolved, and formulas in the caller's numbering.
package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/magpie-sat/magpie/cluster"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
	"github.com/magpie-sat/magpie/messages"
)

// run is one call of Solve.
type run struct {
	Options
	formula *cnf.Formula
	began   time.Time

	proofOut    io.Writer  // takes binary DRAT; nil without a proof
	proofMark   proof.Mark // how far the proof has come before the next writer starts
	checkpoints checkpoints
	pool        runconfig.PoolMaster // nil without a cluster

	reduction  *cnf.Reduction       // nil if the workers solve the formula itself
	learned    *messages.Checkpoint // what the workers start from, if this run has simplified
	simplifier engine.Stats         // the work that was done before the workers began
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
	r := &run{Options: options, formula: formula, proofOut: options.Proof, began: time.Now()}
	if r.proofOut != nil && r.TextProof {
		r.proofOut = proof.Text(r.proofOut)
	}
	defer r.close()
	err := r.prepare(ctx)
	switch {
	case err == nil:
		return r.search(ctx)
	case errors.Is(err, ctx.Err()):
		r.report(noProgress())
		return Result{Elapsed: r.elapsed(0)}, nil
	default:
		return Result{}, err
	}
}

// prepare does all that comes before the workers start. The steps that may refuse the run come
// first, so that the user does not wait for the simplifier only to get an error.
func (r *run) prepare(ctx context.Context) (err error) {
	if r.Engine != setup.External {
		if _, err := runconfig.WorkersThatFit(r.formula, r.Memory, r.Workers); err != nil {
			return err
		}
	}
	if r.Checkpoint != "" {
		if err := r.resume(ctx); err != nil {
			return err
		}
	}
	if r.Cluster != nil {
		r.pool, err = cluster.Builtin().Listen(ctx, *r.Cluster, r.log)
		if err != nil {
			return err
		}
	}
	r.report(noProgress())
	if r.shouldSimplify() {
		return r.simplify(ctx)
	}
	return nil
}

// search runs the actors until they have an answer or are stopped. Only their master ever answers,
// so a formula that the simplifier has decided goes to them too, as no clause or the empty one.
func (r *run) search(ctx context.Context) (Result, error) {
	config, err := r.searchConfig()
	if err != nil {
		return Result{}, err
	}
	var outcome *messages.Outcome
	if r.pool != nil {
		outcome, err = r.pool.Run(ctx, config, r.BranchDepth)
	} else {
		outcome, err = r.runActors(ctx, config)
	}
	if config.Proof != nil {
		if _, err := config.Proof.Flush(); err != nil {
			r.checkpoints.proofFailed()
			return Result{}, r.checkpoints.withUnsaved(proofError(err))
		}
	}
	if err != nil {
		return Result{}, r.checkpoints.withUnsaved(err)
	}
	r.report(&messages.Progress{Workers: outcome.Workers, Elapsed: outcome.Elapsed, Search: outcome.Search})
	return r.result(outcome), nil
}

// searchConfig adds to the options what prepare has produced.
func (r *run) searchConfig() (runconfig.Config, error) {
	formula := r.formula
	if r.reduction != nil {
		formula = r.reduction.Formula
	}
	config, err := r.configFor(formula)
	if err != nil {
		return config, err
	}
	config.Reduction, config.Simplified = r.reduction, r.reduction != nil
	config.Resume = cmp.Or(r.learned, r.checkpoints.saved.Checkpoint)
	if config.Workers == 0 {
		config.Resume = cmp.Or(r.trivialAnswer(formula), config.Resume)
	}
	config.Progress = r.report
	if r.checkpoints.enabled() {
		r.checkpoints.includeReduction(r.reduction)
		config.Save, config.SaveEvery = r.checkpoints.save, r.CheckpointEvery
	}
	if r.proofOut != nil {
		config.Proof = proof.NewWriter(r.proofOut, formula, r.proofMark)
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
	r.checkpoints.close()
}

func proofError(err error) error { return fmt.Errorf("cannot write the proof: %w", err) }
