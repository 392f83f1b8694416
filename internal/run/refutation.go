package run

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/magpie-sat/magpie/internal/format/drat"
	"github.com/magpie-sat/magpie/internal/format/lrat"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/format/proof/spool"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/messages"
)

// certify does what is left of the proof once the workers have refuted the formula. The answer stands only after that.
func (r *run) certify(ctx context.Context, result Result) (Result, error) {
	if !r.proving() || result.Answer != messages.Unsatisfiable {
		return result, nil
	}
	mode, refuted := r.proof.Mode(), r.proof.Refuted()
	result.Lemmas = r.proof.Lemmas()
	r.proof.Close()
	var err error
	switch {
	case mode.Has(proof.Checked) && !refuted:
		err = proof.UnsoundError("no checker has the empty clause")
	case mode.Has(proof.Spooled) && r.Proof != nil:
		result.Verified, err = result.Lemmas, r.trim(ctx)
	case mode.Has(proof.DRAT) && (r.LRAT || r.Verify && !mode.Has(proof.Checked)):
		var summary drat.Summary
		summary, err = r.checkJournal(ctx)
		result.Lemmas, result.Verified = summary.Lemmas, summary.CoreLemmas
	case mode.Has(proof.Checked):
		result.Verified = result.Lemmas
	}
	switch {
	case err == nil:
	case ctx.Err() != nil:
		r.log.Warn("a refutation was found, but its proof was cut short")
		result.Answer = messages.Unknown
	case errors.Is(err, lrat.ErrExtended):
		return Result{}, fmt.Errorf("%s: the refutation is saved, but %w; run again, and allow an extended proof", r.Checkpoint, err)
	default:
		return Result{}, err
	}
	result.Elapsed = r.elapsed(result.Searched)
	return result, nil
}

func (p *runProof) steps() *io.SectionReader { return io.NewSectionReader(p.kept, 0, p.end.Length) }

// trim writes the steps of the spool that the refutation needs.
func (r *run) trim(ctx context.Context) error {
	scratch, err := newTemporaryFile()
	if err != nil {
		return err
	}
	defer scratch.remove()
	core, err := spool.Trim(ctx, r.proof.steps(), scratch)
	switch {
	case err != nil:
	case core.Extended && r.plainLRAT():
		return lrat.ErrExtended
	case r.LRAT:
		err = core.Write(ctx, r.formula, lrat.NewWriter(r.Proof, r.formula.Len(), r.TextProof))
	default:
		err = core.Write(ctx, r.formula, proof.DRATSink(r.dratOutput(), r.formula.Len()))
	}
	if err != nil {
		return fmt.Errorf("cannot write the proof: %w", err)
	}
	return nil
}

// checkJournal is for a run that has resumed a proof in DRAT. It checks the whole of that, and converts it to LRAT if that is asked for.
func (r *run) checkJournal(ctx context.Context) (drat.Summary, error) {
	options := drat.Options{Name: "the checkpoint's proof"}
	if r.LRAT {
		options.LRAT, options.BinaryLRAT, options.PlainLRAT = r.Proof, !r.TextProof, r.plainLRAT()
	}
	r.explain("checking the checkpoint's proof")
	ctx, stop := memory.Within(ctx, r.Memory)
	defer stop()
	summary, err := drat.Check(ctx, r.formula, r.proof.steps(), options)
	if tooLarge, ok := errors.AsType[memory.TooLargeError](context.Cause(ctx)); ok && err != nil {
		return summary, fmt.Errorf("a refutation was found, but the checkpoint's proof cannot be checked in %v; run again with more memory", tooLarge.Limit)
	}
	if _, rejected := errors.AsType[*drat.Rejection](err); rejected {
		return summary, proof.UnsoundError(err.Error())
	}
	if errors.Is(err, lrat.ErrExtended) {
		return summary, lrat.ErrExtended
	}
	return summary, err
}
