package run

import (
	"context"
	"io"

	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/cnf/digest"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/runconfig"
)

// runProof is a run's proof. The zero value is that of a run without one.
type runProof struct {
	*proof.Run
	end proof.Mark // as of the last flush
	// kept has the steps, if they must be read again once there is a refutation.
	kept io.ReaderAt
	// spool is that file, unless it is the checkpoint's.
	spool *temporaryFile
}

// proving reports whether the workers must record their steps.
func (o Options) proving() bool { return o.Proof != nil || o.Verify }

// plainLRAT reports whether the proof may have no new variable.
func (o Options) plainLRAT() bool { return o.LRAT && !o.Extended }

// proofMode keeps to the form in which a checkpoint, which may be nil, has its steps. To check the
// new steps alone would be of no use, so they are checked only if the earlier ones were.
func (r *run) proofMode(saved *checkpoint.Saved) (mode proof.Mode) {
	spooled, checked := r.LRAT, r.Verify
	if saved != nil && saved.Proof != nil {
		spooled, checked = saved.Proof.Spooled, r.Verify && saved.Proof.Checked
	}
	if r.plainLRAT() {
		mode |= proof.NoNewVariables
	}
	if spooled {
		return mode | proof.Spooled | proof.Checked
	}
	if checked {
		mode |= proof.Checked
	}
	if r.Proof != nil || r.checkpoints.enabled() {
		mode |= proof.DRAT
	}
	return mode
}

// openProof takes the checkpoint that the run resumes from, or nil.
func (r *run) openProof(ctx context.Context, saved *checkpoint.Saved) (err error) {
	mode := r.proofMode(saved)
	var out io.Writer
	if readsAgain := mode.Has(proof.Spooled) || r.LRAT || r.Proof == nil && !mode.Has(proof.Checked); !readsAgain {
		out = r.dratOutput()
	}
	switch {
	case r.checkpoints.enabled():
		out, r.proof.end, err = r.checkpoints.store.KeepProof(ctx, saved, digest.OfNames(r.formula), out)
		if err == nil {
			r.proof.kept = r.checkpoints.store.Proof()
		}
	case mode.Has(proof.Spooled):
		r.proof.spool, err = newTemporaryFile()
		out, r.proof.kept = r.proof.spool, r.proof.spool
	}
	r.proof.Run = proof.NewRun(mode, out, r.proof.end)
	return err
}

// dratOutput returns a writer that takes binary DRAT for the caller.
func (r *run) dratOutput() io.Writer {
	switch {
	case r.Proof == nil:
		return io.Discard
	case r.TextProof:
		return proof.Text(r.Proof)
	default:
		return r.Proof
	}
}

// trustCheckpoint lets a later generation start from the saved work on a reduction, which the provisional run does not see.
func (r *run) trustCheckpoint(ctx context.Context) error {
	if !r.proving() || r.reduction == nil {
		return nil
	}
	saved := r.reduction.Formula
	return r.proof.Trust(ctx, saved, runconfig.Facts(saved, r.checkpoints.saved.Checkpoint))
}

// beginGeneration gives a config its log, if there is a proof. The workers of the one before must have ended.
func (r *run) beginGeneration(ctx context.Context, config *runconfig.Config) (err error) {
	if r.proving() {
		config.Proof, err = r.proof.Begin(ctx, config.Formula, runconfig.Facts(config.Formula, config.Resume))
	}
	return err
}

// flush writes the rest of a generation's steps. The log may be nil.
func (r *run) flush(log *proof.Log) (err error) {
	if log == nil {
		return nil
	}
	r.proof.end, err = log.Flush()
	if err != nil {
		r.checkpoints.proofFailed()
	}
	return err
}

func (p *runProof) close() {
	if p.Run != nil {
		p.Close()
	}
	if p.spool != nil {
		p.spool.remove()
	}
}
