// Package presolve simplifies a formula once, before the workers start. It runs the techniques
// of package inprocess, and those that no worker may run because they invent variables or drop
// models: Gaussian elimination, counting, symmetry breaking and variable addition.
//
// The order of the steps is in simplifier.go.
package presolve

import (
	"context"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/solver/internal/cdcl"
)

const (
	raceSlice engine.Ticks = 200_000
	// In lockstep the runners wait for each other after each slice, so those are longer.
	lockstepSlice = 4 * raceSlice
	// A larger formula has no search beside its simplification, which would double the memory.
	// That memory also goes back to the system before the workers take theirs.
	largeFormula = 2_000_000 // clauses
)

// race is the simplifier and, on a spare core, a plain search beside it. It ends when either does.
type race struct {
	runners []*runner // the simplifier first

	mutex  sync.Mutex // guards the rest
	proof  *proof.Writer
	result *cnf.Reduction
}

// Simplify gives up when ctx ends.
func Simplify(ctx context.Context, request engine.Simplification) engine.Simplified {
	r := newRace(request)
	if request.Repeatable {
		r.runInLockstep(ctx)
	} else {
		r.runFreely(ctx)
	}
	simplified := r.finish()
	if request.Formula.Len() > largeFormula {
		debug.FreeOSMemory()
	}
	return simplified
}

func newRace(request engine.Simplification) *race {
	f, config := request.Formula, request.Config
	config.Peers = 1
	if request.Plan.Search && request.SpareCore && f.Len() <= largeFormula {
		config.Peers = 2
	}
	r := &race{proof: request.Proof}
	for config.Index = range config.Peers {
		next := &runner{formula: f, steps: proof.NewSteps(f)}
		if r.proof != nil {
			config.Proof = next.steps
		}
		if config.Index == 0 {
			next.simplifier = newSimplifier(request.Plan)
			next.engine = cdcl.NewScripted(f, config, next.simplifier.run)
		} else {
			next.engine = cdcl.New(f, config)
		}
		r.runners = append(r.runners, next)
	}
	return r
}

func (r *race) runFreely(ctx context.Context) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	r.inParallel(func(each *runner) {
		defer stop()
		for goOn := true; goOn && ctx.Err() == nil; {
			each.advance(raceSlice)
			goOn = r.collect(each)
		}
	})
}

func (r *race) runInLockstep(ctx context.Context) {
	for goOn := true; goOn && ctx.Err() == nil; {
		r.inParallel(func(each *runner) {
			if each == r.runners[0] {
				each.advance(lockstepSlice)
			} else {
				each.advance(lockstepSlice / 2) // A tick of search takes longer, and must not hold the simplifier up.
			}
		})
		for _, each := range r.runners {
			unfinished := r.collect(each)
			goOn = goOn && unfinished
		}
	}
}

func (r *race) inParallel(do func(*runner)) {
	var others sync.WaitGroup
	for _, other := range r.runners[1:] {
		others.Go(func() { do(other) })
	}
	do(r.runners[0])
	others.Wait()
}

// collect takes a runner's steps of the proof and its result, and reports whether the race
// goes on. An answer beats a reduction that came just before it.
func (r *race) collect(from *runner) bool {
	if from.failure != nil {
		return false
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.proof != nil {
		err := r.proof.Merge(&proof.Stream{}, from.steps.Bytes())
		if err != nil || r.proof.Err() != nil {
			return false
		}
		from.steps.Drop(len(from.steps.Bytes()))
	}
	if from.reduction != nil && (r.result == nil || from.reduction.Formula.Vars() == 0) {
		r.result = from.reduction
	}
	return from.reduction == nil
}

// finish closes the runners.
func (r *race) finish() engine.Simplified {
	simplifier := r.runners[0].simplifier
	simplified := engine.Simplified{
		Reduction: r.result, Invented: simplifier.inventor.count, DroppedModels: simplifier.droppedModels, ShortOfMemory: simplifier.shortOfMemory,
	}
	undecided := r.result != nil && r.result.Formula.Vars() > 0
	for _, each := range r.runners {
		stats := each.engine.Stats()
		longest := max(simplified.Stats.Ticks, stats.Ticks)
		simplified.Stats.Add(stats)
		simplified.Stats.Ticks = longest
		if each.failure != nil {
			simplified.Failures = append(simplified.Failures, each.failure)
		} else if undecided && stats.Conflicts > 0 {
			simplified.Learned = append(simplified.Learned, each.learned(r.result))
		}
		each.engine.Close()
	}
	simplified.Learned = slices.DeleteFunc(simplified.Learned, func(s engine.Snapshot) bool { return len(s.Phases) == 0 })
	r.runners = nil
	return simplified
}
