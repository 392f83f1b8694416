package run

import (
	"context"

	"github.com/magpie-sat/magpie/internal/checkpoint"
)

// underLease calls work once the checkpoint directory is this run's. If another run takes
// that over, the work is stopped, and whatever it has found gives way to an error.
func (r *run) underLease(ctx context.Context, work func(context.Context) (Result, error)) (result Result, err error) {
	if r.Checkpoint == "" {
		return work(ctx)
	}
	if r.lease = checkpoint.LeaseIn(ctx); r.lease == nil {
		if r.lease, err = r.acquireLease(ctx); err != nil {
			return r.unlessStopped(ctx, err)
		}
		defer r.lease.Release()
	}
	ctx, stop := r.lease.While(ctx)
	defer stop()
	result, err = work(ctx)
	if err = r.lease.Explain(err); err != nil {
		return Result{}, err
	}
	return result, nil
}

func (r *run) acquireLease(ctx context.Context) (*checkpoint.Lease, error) {
	if !r.Standby {
		return checkpoint.Acquire(ctx, r.Checkpoint)
	}
	return checkpoint.StandBy(ctx, r.Checkpoint, func(holder string) { r.log.WithField("holder", holder).Info("standing by") })
}
