package main

import (
	"context"
	"errors"
	"syscall"
	"time"

	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/format/files"
	"github.com/magpie-sat/magpie/internal/tools/dashboard"
)

// With a checkpoint, other runs may have the same command line. The outputs then belong to the one
// that has the directory's lease, so the command holds that from before its first write until after its last.

// takeLease returns once the checkpoint directory and the outputs are this run's, or the run is stopped.
func (r *solveRun) takeLease(ctx context.Context) (err error) {
	var lease *checkpoint.Lease
	dir, waited := r.options.Checkpoint, false
	if r.options.Standby {
		lease, err = checkpoint.StandBy(ctx, dir, func(holder string) {
			waited = true
			r.out.commentf("standing by while %s works in %s", holder, dir)
			r.log.WithField("holder", holder).Info("standing by")
		})
	} else {
		lease, err = checkpoint.Acquire(ctx, dir)
	}
	switch {
	case err != nil && errors.Is(err, ctx.Err()):
		return nil
	case err != nil:
		return err
	}
	r.lease.Store(lease)
	if waited {
		r.out.commentf("taking over in %s", dir)
		r.log.Info("taking over")
		return nil // The file of -w may hold the other run's answer, which someone is about to read.
	}
	return r.flags.answer.forgetResult(r.sharing())
}

// ownsOutputs is false for a run that was stopped before it had the lease.
func (r *solveRun) ownsOutputs() bool { return r.options.Checkpoint == "" || r.lease.Load() != nil }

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

// openDashboardWhenFree lets a stand-by do without its dashboard for as long as another run on this host has the port.
func (r *solveRun) openDashboardWhenFree() (stop func(), err error) {
	stop, err = r.openDashboard()
	if !r.options.Standby || !errors.Is(err, syscall.EADDRINUSE) {
		return stop, err
	}
	r.log.Warnf("%s is in use, so the dashboard opens once this run has taken over and that port is free", r.flags.report.dashboard)
	ended, closed := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(closed)
		for {
			select {
			case <-ended:
				return
			case <-time.After(time.Second):
			}
			if !r.ownsOutputs() {
				continue
			}
			if server, err := dashboard.Listen(r.flags.report.dashboard, r.board); err == nil {
				<-ended
				server.Close()
				return
			}
		}
	}()
	return func() {
		close(ended)
		<-closed
	}, nil
}
