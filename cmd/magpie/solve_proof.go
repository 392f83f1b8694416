package main

import (
	"context"
	"time"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/tools/solve"
)

// solveWithProof serves --proof, --verify or both.
func (r *solveRun) solveWithProof(ctx context.Context, formula *magpie.Formula, options magpie.Options) (magpie.Result, error) {
	flags := r.flags.proof
	r.proofOpen.Store(flags.path != "")
	proof, err := solve.OpenProof(solve.ProofOptions{Path: flags.path, Text: options.TextProof, Verify: flags.verify})
	if err != nil {
		return magpie.Result{}, err
	}
	defer proof.Release()
	options.Proof = proof.Writer()
	result, err := magpie.Solve(ctx, formula, options)
	err = proof.Finish(result, err)
	r.proofOpen.Store(false)
	r.saving.Store(false)
	if err != nil || !flags.verify || result.Answer != magpie.Unsatisfiable {
		return result, err
	}
	err = r.verifyProof(ctx, formula, proof)
	if err != nil && ctx.Err() != nil {
		r.log.Warn("a refutation was found, but its check was cut short")
		result.Answer, err = magpie.Unknown, nil
	}
	return result, err
}

func (r *solveRun) verifyProof(ctx context.Context, formula *magpie.Formula, proof *solve.Proof) error {
	var began time.Time
	summary, err := proof.Verify(ctx, formula, memory.Size(r.options.Memory), func() {
		r.out.commentf("checking the proof")
		began = time.Now()
	})
	if err != nil {
		return err
	}
	r.out.commentf("verified %d of %d lemmas in %.2f s", summary.CoreLemmas, summary.Lemmas, time.Since(began).Seconds())
	return nil
}
