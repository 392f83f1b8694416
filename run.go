package magpie

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/magpie-sat/magpie/cluster"
	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// run is one call of Solve.
type run struct {
	Options
	formula   *cnf.Formula
	reduction *cnf.Reduction       // nil if the workers solve the formula itself
	learned   *messages.Checkpoint // what the workers start from, if the run has simplified
	before    WorkerStats          // the work before theirs

	proof io.Writer // takes binary DRAT
	mark  proof.Mark

	store  *checkpoint.Store
	saved  checkpoint.Saved // what the run resumes from, and the reduction for its own checkpoints
	master runconfig.PoolMaster

	began       time.Time
	simplifying time.Duration // if the run is simulated
	savedAt     time.Time
	saveFailure error // of the latest save
}

// solve needs resolved options.
func solve(ctx context.Context, formula *cnf.Formula, options Options) (Result, error) {
	r := &run{Options: options, formula: formula, proof: options.Proof, began: time.Now()}
	if r.proof != nil && r.TextProof {
		r.proof = proof.Text(r.proof)
	}
	defer r.close()
	if err := r.prepare(ctx); err != nil && errors.Is(err, ctx.Err()) {
		r.report(&messages.Progress{Search: messages.Region{Share: 1}})
		return Result{Elapsed: r.elapsed(0)}, nil
	} else if err != nil {
		return Result{}, err
	}
	return r.search(ctx)
}

// prepare does first what may be refused.
func (r *run) prepare(ctx context.Context) (err error) {
	if r.Engine != EngineExternal {
		if _, err := runconfig.WorkersThatFit(r.formula, memory.Size(r.Memory), r.Workers); err != nil {
			return err
		}
	}
	if r.Checkpoint != "" {
		if err := r.openCheckpoint(ctx); err != nil {
			return err
		}
	}
	if r.Cluster != nil {
		if r.master, err = cluster.Builtin().Listen(ctx, runconfig.Pool(*r.Cluster), r.log); err != nil {
			return err
		}
	}
	r.report(&messages.Progress{Search: messages.Region{Share: 1}})
	if r.simplifies() {
		return r.simplify(ctx)
	}
	return nil
}

func (r *run) search(ctx context.Context) (Result, error) {
	formula := r.formula
	if r.reduction != nil {
		formula = r.reduction.Formula
	}
	config, err := r.config(formula)
	if err != nil {
		return Result{}, err
	}
	config.Reduction, config.Simplified = r.reduction, r.reduction != nil
	config.Resume = cmp.Or(r.learned, r.saved.Checkpoint)
	if config.Workers == 0 {
		config.Resume = cmp.Or(r.evidentAnswer(formula), config.Resume)
	}
	config.Progress = r.report
	if r.store != nil {
		r.encodeReduction()
		config.Save, config.SaveEvery = r.save, r.CheckpointEvery
	}
	if r.proof != nil {
		config.Proof = proof.NewWriter(r.proof, formula, r.mark)
	}
	var outcome *messages.Outcome
	if r.master != nil {
		outcome, err = r.master.Run(ctx, config, r.BranchDepth)
	} else {
		outcome, err = r.runActors(ctx, config)
	}
	if config.Proof != nil {
		if _, err := config.Proof.Flush(); err != nil {
			if r.store != nil {
				r.saveFailure = errors.New("a checkpoint needs its part of the proof")
			}
			return Result{}, r.withUnsaved(proofError(err))
		}
	}
	if err != nil {
		return Result{}, r.withUnsaved(err)
	}
	r.report(&messages.Progress{Workers: outcome.Workers, Elapsed: outcome.Elapsed, Search: outcome.Search})
	result := newResult(r.formula, outcome, r.before)
	result.Resumed, result.Elapsed = r.saved.Checkpoint != nil, r.elapsed(outcome.Elapsed)
	result.Unsaved = r.unsaved()
	return result, nil
}

// evidentAnswer returns the checkpoint of a run that has ended, if the formula has no clause
// or an empty one. A master without workers need not wait for a node to be told that.
func (r *run) evidentAnswer(formula *cnf.Formula) *messages.Checkpoint {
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

func (r *run) elapsed(ofActors time.Duration) time.Duration {
	if r.Simulate {
		return r.simplifying + ofActors
	}
	return time.Since(r.began)
}

func (r *run) report(p *messages.Progress) {
	if r.Progress != nil {
		r.Progress(Progress{
			Elapsed: r.elapsed(p.Elapsed), Workers: newWorkerStats(p.Workers), Search: newRegion(p.Search),
			Resumed: r.saved.Checkpoint != nil, Saved: r.savedAt,
		})
	}
}

func (r *run) close() {
	if r.master != nil {
		r.master.Close()
	}
	if r.store != nil {
		r.store.Close()
	}
}

func proofError(err error) error { return fmt.Errorf("cannot write the proof: %w", err) }
