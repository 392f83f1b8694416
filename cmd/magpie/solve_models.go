package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/magpie-sat/magpie"
)

// listing is how far --models has come.
type listing struct {
	count atomic.Int64
	whole atomic.Bool // no further model exists
}

// listModels prints the answer with the first model, and each model as it comes.
func (r *solveRun) listModels(ctx context.Context, formula *magpie.Formula, options magpie.Options) (result magpie.Result, _ error) {
	models, err := r.chooseModels(ctx, formula, options)
	if err != nil {
		return result, err
	}
	whole := true
	for model, err := range models {
		if err != nil && !errors.Is(err, ctx.Err()) && !errors.Is(err, magpie.ErrConflictLimit) {
			return result, err
		}
		if whole = err == nil && ctx.Err() == nil; !whole {
			break
		}
		result.Answer = magpie.Satisfiable
		count := r.listing.count.Add(1)
		if !r.noModel {
			r.out.answer(magpie.Satisfiable)
			r.out.model(slices.Values(model))
		}
		if whole = count < int64(r.models); !whole {
			break
		}
	}
	if r.listing.whole.Store(whole); whole && result.Answer == magpie.Unknown {
		result.Answer = magpie.Unsatisfiable
	}
	result.Workers = *r.latest.Load()
	return result, nil
}

// chooseModels projects as --project says, or else as the file does.
func (r *solveRun) chooseModels(ctx context.Context, formula *magpie.Formula, options magpie.Options) (iter.Seq2[magpie.Model, error], error) {
	if r.projection.given() && !r.projection.all {
		variables, err := r.projection.upTo(formula.Vars())
		return magpie.ProjectedModels(ctx, formula, variables, options), err
	}
	projection, err := formula.Projection()
	switch {
	case r.projection.all || projection == nil && err == nil:
		return magpie.Models(ctx, formula, options), nil
	case err != nil:
		return nil, fmt.Errorf("%w; correct the line, or override it with --project", err)
	case projection.Warning != "" && r.strict:
		return nil, fmt.Errorf("%s (an error under --strict)", projection.Warning)
	case projection.Warning != "":
		r.log.Warn(projection.Warning)
	}
	r.out.commentf("using the file's projection on %s; --project all lists whole models", counted(len(projection.Variables), "variable"))
	return magpie.ProjectedModels(ctx, formula, projection.Variables, options), nil
}

func (r *solveRun) concludeListing(answer magpie.Answer, stoppedBy error) error {
	count := r.listing.count.Load()
	if count > 0 && count < int64(r.models) && !r.listing.whole.Load() {
		r.log.Warnf("stopped by %v after %s; there may be more", cmp.Or(stoppedBy, magpie.ErrConflictLimit), counted(int(count), "model"))
	}
	r.out.commentf("found %s", counted(int(count), "model"))
	r.out.answer(answer)
	return r.out.failure()
}

// modelsFlag is how many models to list, or 0 for the usual one.
type modelsFlag int64

const allModels modelsFlag = math.MaxInt64

func (m *modelsFlag) Set(text string) error {
	n, err := strconv.ParseInt(text, 10, 64)
	switch {
	case text == "all":
		*m = allModels
	case err != nil || n < 1:
		return errors.New("give a count from 1, or all")
	default:
		*m = modelsFlag(n)
	}
	return nil
}

func (*modelsFlag) String() string { return "" }
func (*modelsFlag) Type() string   { return "N|all" }

// variablesFlag is a list such as 1,4,10-20, or all.
type variablesFlag struct {
	spans []variableSpan
	all   bool
}

type variableSpan struct{ first, last magpie.Var }

func (f *variablesFlag) given() bool { return f.all || len(f.spans) > 0 }

func (f *variablesFlag) Set(text string) error {
	if text == "all" {
		f.all = true
		return nil
	}
	for item := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(strings.TrimSpace(item), "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.Atoi(from)
		last, lastErr := strconv.Atoi(to)
		if firstErr != nil || lastErr != nil || first < 1 || last < first || last > int(magpie.MaxVar) {
			return fmt.Errorf("%q is neither a variable nor a range of them; give a list such as 1,4,10-20, or all", item)
		}
		f.spans = append(f.spans, variableSpan{magpie.Var(first), magpie.Var(last)})
	}
	return nil
}

func (f *variablesFlag) upTo(vars magpie.Var) (variables []magpie.Var, err error) {
	for _, span := range f.spans {
		if span.last > vars {
			return nil, fmt.Errorf("--project names variable %d, but the formula has only %d", span.last, vars)
		}
		for v := span.first; v <= span.last; v++ {
			variables = append(variables, v)
		}
	}
	return variables, nil
}

func (*variablesFlag) String() string { return "" }
func (*variablesFlag) Type() string   { return "variables" }
