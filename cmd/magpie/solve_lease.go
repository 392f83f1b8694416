package main

import (
	"context"
	"errors"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/format/files"
)

// With a checkpoint, other runs may have the same command line. The outputs then belong to the one
// that has the directory's lease, so the command holds that from before its first write until after its last.

// takeOutputs returns once the outputs and any checkpoint directory are this run's, or the run is stopped.
func (r *solveRun) takeOutputs(ctx context.Context) error {
	if r.options.Checkpoint == "" {
		return r.flags.answer.forgetResult(r.sharing())
	}
	lease, waited, err := r.acquireLease(ctx)
	if err != nil && errors.Is(err, ctx.Err()) {
		return nil
	} else if err != nil {
		return err
	}
	r.lease.Store(lease)
	if waited {
		r.tookOver.Store(true)
		r.out.commentf("taking over in %s", r.options.Checkpoint)
		r.log.Info("taking over")
		return nil // The file of -w may hold the other run's answer, which someone is about to read.
	}
	return r.flags.answer.forgetResult(r.sharing())
}

func (r *solveRun) acquireLease(ctx context.Context) (lease *checkpoint.Lease, waited bool, err error) {
	dir := r.options.Checkpoint
	if !r.options.Standby {
		lease, err = checkpoint.Acquire(ctx, dir)
		return lease, false, err
	}
	lease, err = checkpoint.StandBy(ctx, dir, func(holder string) {
		waited = true
		r.board.StandBy(holder)
		r.out.commentf("standing by while %s works in %s", holder, dir)
		r.log.WithField("holder", holder).Info("standing by")
	})
	return lease, waited, err
}

// ownsOutputs is false for a run that was stopped before it had the lease.
func (r *solveRun) ownsOutputs() bool { return r.options.Checkpoint == "" || r.lease.Load() != nil }

// mayWrite reports whether a result is to go into the files of -w and --stats. A stand-by that is stopped
// before it knows the search to be unfinished leaves them alone, as they may hold the answer.
func (r *solveRun) mayWrite(result magpie.Result) bool {
	if r.tookOver.Load() && result.Answer == magpie.Unknown {
		return len(result.Workers) > 0 && !r.lease.Load().Finished()
	}
	return r.ownsOutputs()
}

func (r *solveRun) sharing() files.Sharing {
	if lease := r.lease.Load(); lease != nil {
		return files.Sharing{Fence: lease, Replace: r.options.Standby}
	}
	return files.Sharing{}
}

// unlessFenced returns err, which may be nil, unless another run has taken over.
func (r *solveRun) unlessFenced(err error) error {
	if lease := r.lease.Load(); lease != nil {
		return lease.Explain(err)
	}
	return err
}

func (r *solveRun) releaseLease() {
	if lease := r.lease.Load(); lease != nil {
		lease.Release()
	}
}
