// Package magpie is a parallel SAT solver. It prints nothing and changes no
// setting of the process.
package magpie

import (
	"context"
	"errors"
	"fmt"

	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/cluster"
	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/proof"
	"github.com/magpie-sat/magpie/messages"
)

// Solve looks for a model of the formula. The end of ctx, like the limit on
// conflicts, gives the answer Unknown and no error.
//
// Without a cluster, Solve leaves no goroutine behind, so it waits for a write to Options.Proof
// that is under way.
func Solve(ctx context.Context, formula *cnf.Formula, options Options) (Result, error) {
	if formula == nil {
		return Result{}, errors.New("the formula is nil")
	}
	options, err := options.Resolve()
	if err != nil {
		return Result{}, err
	}
	config, err := options.config(formula)
	if err != nil {
		return Result{}, err
	}
	if options.Proof != nil && options.TextProof {
		options.Proof = proof.Text(options.Proof)
	}
	if options.Checkpoint != "" {
		store, err := options.keepCheckpoints(ctx, &config)
		if ctx.Err() != nil && store == nil {
			return Result{}, nil
		} else if err != nil {
			return Result{}, err
		}
		defer store.Close()
	} else if options.Proof != nil {
		config.Proof = proof.NewWriter(options.Proof, formula, proof.Mark{})
	}
	outcome, err := options.run(ctx, config)
	if config.Proof != nil {
		if _, err := config.Proof.Flush(); err != nil {
			return Result{}, fmt.Errorf("cannot write the proof: %w", err)
		}
	}
	if err != nil {
		return Result{}, err
	}
	result := newResult(outcome)
	result.Resumed = config.Resume != nil
	return result, nil
}

func (o Options) run(ctx context.Context, config actors.Config) (*messages.Outcome, error) {
	if o.Cluster == nil {
		return actors.Run(ctx, config)
	}
	master, err := cluster.Listen(ctx, o.Cluster.settings(o.Logger))
	if err != nil {
		return nil, err
	}
	defer master.Close()
	return master.Run(ctx, config, o.BranchDepth)
}

// keepCheckpoints has the run resume from the directory, and save there.
func (o Options) keepCheckpoints(ctx context.Context, config *actors.Config) (*checkpoint.Store, error) {
	fingerprint, err := config.Formula.Fingerprint(ctx)
	if err != nil {
		return nil, err
	}
	store, saved, err := checkpoint.Open(o.Checkpoint, fingerprint, func(warning string) { o.Logger.Warn(warning) })
	if err != nil {
		return nil, err
	}
	if o.Proof != nil {
		out, mark, err := store.KeepProof(ctx, saved, o.Proof)
		if err != nil {
			store.Close()
			return nil, err
		}
		config.Proof = proof.NewWriter(out, config.Formula, mark)
	} else if saved != nil && saved.Proof != nil {
		o.Logger.Warnf("%s was made with a proof and this run has none; after its first save, no later run can give one", o.Checkpoint)
	}
	if saved != nil && saved.External && o.Engine != External {
		o.Logger.Warnf("%s holds refutations by an external solver, which are taken on trust; for a check, leave the checkpoint out", o.Checkpoint)
	}
	if saved != nil && o.Resuming != nil {
		o.Resuming()
	}
	config.Resume, config.SaveEvery = saved, o.CheckpointEvery
	config.Save = func(state *messages.Checkpoint) {
		if err := store.Save(state); err != nil {
			o.Logger.Warnf("cannot save a checkpoint, and the earlier ones stand: %v", err)
		} else {
			o.Logger.WithField("refuted", len(state.Refuted)).Info("saved a checkpoint")
		}
	}
	return store, nil
}
