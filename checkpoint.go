package magpie

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"time"

	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/messages"
)

// openCheckpoint has the run resume from the directory, if that holds something.
func (r *run) openCheckpoint(ctx context.Context) error {
	fingerprint, err := r.formula.Fingerprint(ctx)
	if err != nil {
		return err
	}
	store, saved, err := checkpoint.Open(ctx, r.Checkpoint, checkpoint.Request{
		Formula: fingerprint, Proving: r.proof != nil, Warn: func(warning string) { r.log.Warn(warning) },
	})
	if err != nil {
		return err
	}
	if r.store = store; r.proof != nil {
		if r.proof, r.mark, err = store.KeepProof(ctx, saved, r.formula.Naming(), r.proof); err != nil {
			return err
		}
	}
	if saved == nil {
		return nil
	}
	if r.saved = *saved; len(saved.Reduction) > 0 {
		if r.reduction, err = r.formula.DecodeReduction(ctx, bufio.NewReader(bytes.NewReader(saved.Reduction))); err != nil {
			return fmt.Errorf("%s: cannot resume from this checkpoint: %w", r.Checkpoint, err)
		}
	}
	if saved.Proof != nil && r.proof == nil {
		r.log.Warnf("%s was made with a proof and this run has none; after its first save, no later run can give one", r.Checkpoint)
	}
	if saved.External && r.Engine != EngineExternal {
		r.log.Warnf("%s holds refutations by an external solver, which are taken on trust; for a check, leave the checkpoint out", r.Checkpoint)
	}
	return nil
}

// encodeReduction comes before the workers start, while there is room for it.
func (r *run) encodeReduction() {
	if r.reduction != nil && len(r.saved.Reduction) == 0 {
		var encoded bytes.Buffer
		_ = r.reduction.Encode(context.Background(), &encoded) // A buffer takes all.
		r.saved.Reduction = bytes.Clone(encoded.Bytes())
	}
}

func (r *run) save(state *messages.Checkpoint) {
	r.saveFailure = r.store.Save(checkpoint.Saved{Checkpoint: state, Reduction: r.saved.Reduction, Reasoning: r.saved.Reasoning})
	if r.saveFailure != nil {
		r.log.Warnf("cannot save a checkpoint, and the earlier ones stand: %v", r.saveFailure)
		return
	}
	r.savedAt = time.Now()
	r.log.WithField("refuted", len(state.Refuted)).Info("saved a checkpoint")
}

// unsaved returns what a run that has ended has lost, or nil.
func (r *run) unsaved() error {
	switch {
	case r.saveFailure == nil:
		return nil
	case r.savedAt.IsZero():
		return fmt.Errorf("the work of this run is not saved: %w", r.saveFailure)
	default:
		return fmt.Errorf("the work since %s is not saved: %w", r.savedAt.Format(time.DateTime), r.saveFailure)
	}
}

// withUnsaved adds to the error that has ended a run what it has lost.
func (r *run) withUnsaved(err error) error {
	if lost := r.unsaved(); lost != nil {
		return fmt.Errorf("%w; %w", err, lost)
	}
	return err
}
