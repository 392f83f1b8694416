package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"sync/atomic"

	"github.com/magpie-sat/magpie"
)

// listing is the progress of --models.
type listing struct {
	count    atomic.Int64
	complete atomic.Bool // No further model exists.
}

// listModels prints the answer with the first model, and each model as it comes.
func (r *solveRun) listModels(ctx context.Context, formula *magpie.Formula, options magpie.Options) (result magpie.Result, _ error) {
	models, err := r.chooseModels(ctx, formula, options)
	if err != nil {
		return result, err
	}
	complete := true
	for model, err := range models {
		if err != nil && !errors.Is(err, ctx.Err()) && !errors.Is(err, magpie.ErrConflictLimit) {
			return result, err
		}
		complete = err == nil && ctx.Err() == nil
		if !complete {
			break
		}
		result.Answer = magpie.Satisfiable
		count := r.listing.count.Add(1)
		if !r.flags.report.noModel {
			r.out.answer(magpie.Satisfiable)
			r.out.model(slices.Values(model))
		}
		complete = count < int64(r.flags.listing.models)
		if !complete {
			break
		}
	}
	r.listing.complete.Store(complete)
	if complete && result.Answer == magpie.Unknown {
		result.Answer = magpie.Unsatisfiable
	}
	result.Workers = *r.latest.Load()
	return result, nil
}

// chooseModels returns the list of models, over the variables that --project names. Without
// that flag they are those of the projection lines in the file, or else all.
func (r *solveRun) chooseModels(ctx context.Context, formula *magpie.Formula, options magpie.Options) (iter.Seq2[magpie.Model, error], error) {
	if r.flags.listing.projection.given() && !r.flags.listing.projection.all {
		variables, err := r.flags.listing.projection.upTo(formula.Vars())
		return magpie.ProjectedModels(ctx, formula, variables, options), err
	}
	projection, err := formula.Projection()
	switch {
	case r.flags.listing.projection.all || projection == nil && err == nil:
		return magpie.Models(ctx, formula, options), nil
	case err != nil:
		return nil, fmt.Errorf("%w; correct the line, or override it with --project", err)
	case projection.Warning != "" && r.flags.input.Strict:
		return nil, fmt.Errorf("%s (an error under --strict)", projection.Warning)
	case projection.Warning != "":
		r.log.Warn(projection.Warning)
	}
	r.out.commentf("using the file's projection on %s; --project all lists whole models", counted(len(projection.Variables), "variable"))
	return magpie.ProjectedModels(ctx, formula, projection.Variables, options), nil
}

func (r *solveRun) concludeListing(answer magpie.Answer, stoppedBy error) error {
	count := r.listing.count.Load()
	if count > 0 && count < int64(r.flags.listing.models) && !r.listing.complete.Load() {
		r.log.Warnf("stopped by %v after %s; there may be more", cmp.Or(stoppedBy, magpie.ErrConflictLimit), counted(int(count), "model"))
	}
	r.out.commentf("found %s", counted(int(count), "model"))
	r.out.answer(answer)
	return r.out.failure()
}
