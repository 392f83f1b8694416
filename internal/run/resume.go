package run

import (
	"bufio"
	"bytes"
	"context"
	"fmt"

	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/cnf/digest"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
)

// resume opens the checkpoint directory. If that holds a checkpoint of this formula, the run
// takes over its work, its reduction and its part of the proof.
func (r *run) resume(ctx context.Context) error {
	fingerprint, err := digest.OfClauses(ctx, r.formula)
	if err != nil {
		return err
	}
	store, saved, err := checkpoint.Open(ctx, r.lease, checkpoint.Request{
		Formula: fingerprint, Proving: r.proving(), Warn: func(warning string) { r.log.Warn(warning) },
	})
	if err != nil {
		return err
	}
	r.checkpoints = checkpoints{store: store, log: r.log, requests: r.Saver}
	if saved != nil && hasAnswer(saved.Checkpoint) {
		r.lease.MarkFinished()
	}
	if r.proving() {
		if err := r.openProof(ctx, saved); err != nil {
			return err
		}
	}
	if saved == nil {
		return nil
	}
	r.checkpoints.saved = *saved
	if len(saved.Reduction) > 0 {
		r.reduction, err = r.formula.DecodeReduction(ctx, bufio.NewReader(bytes.NewReader(saved.Reduction)))
		if err != nil {
			return fmt.Errorf("%s: cannot resume from this checkpoint: %w", r.Checkpoint, err)
		}
	}
	if saved.Proof != nil && !r.proving() {
		r.log.Warnf("%s was made with a proof and this run has none; after its first save, no later run can give one", r.Checkpoint)
	}
	if r.plainLRAT() && (len(saved.Definitions) > 0 || r.reduction != nil && r.reduction.Invented() > 0) {
		r.log.Warnf("%s has new variables in its proof; if the refutation needs them, it can only be written as an extended proof", r.Checkpoint)
	}
	if saved.External && r.Engine != setup.External {
		r.log.Warnf("%s holds refutations by an external solver, which are taken on trust; for a check, leave the checkpoint out", r.Checkpoint)
	}
	return nil
}
