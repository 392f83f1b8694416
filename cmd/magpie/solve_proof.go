package main

import (
	"context"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/format/files"
	"github.com/magpie-sat/magpie/internal/tools/solve"
)

// solveWithProof serves --proof, --verify or both.
func (r *solveRun) solveWithProof(ctx context.Context, formula *magpie.Formula, options magpie.Options) (magpie.Result, error) {
	result, err := r.solveIntoFile(ctx, formula, options)
	if err == nil && options.Verify && result.Answer == magpie.Unsatisfiable {
		r.out.commentf("verified %d of %d lemmas in %.2f s", result.Verified, result.Lemmas, result.Elapsed.Seconds())
	}
	return result, err
}

func (r *solveRun) solveIntoFile(ctx context.Context, formula *magpie.Formula, options magpie.Options) (magpie.Result, error) {
	path := r.flags.proof.path
	if path == "" {
		return magpie.Solve(ctx, formula, options)
	}
	if !options.LRAT && files.IsNamedLRAT(path) {
		r.log.Warnf("%s: the proof is DRAT, whatever its name; give --lrat for LRAT", path)
	}
	r.proofOpen.Store(true)
	defer r.proofOpen.Store(false)
	// A pipe blocks until it has a reader, and there is nothing to save before that.
	saving := r.saving.Swap(false)
	file, err := solve.OpenProof(path, options, r.lease.Load())
	r.saving.Store(saving)
	if err != nil {
		return magpie.Result{}, err
	}
	options.Proof = file
	return file.Finish(magpie.Solve(ctx, formula, options))
}
