package magpie

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/actors"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/memory"
	"github.com/magpie-sat/magpie/internal/messages"
	"github.com/magpie-sat/magpie/internal/proof"
	"github.com/magpie-sat/magpie/internal/solver"
)

const (
	simplifySlice solver.Ticks = 200_000
	marchSlice                 = 4 * simplifySlice
	// A larger formula has no search beside its simplification, which would double the memory.
	// That memory also goes back to the system before the workers take theirs.
	largeFormula = 2_000_000 // clauses
)

// simplification runs before the workers start. On a second core, a plain search races
// it, so that a formula that needs none does not wait for it. The first workers then go
// on from what the two have learned.
type simplification struct {
	formula *cnf.Formula
	log     *logrus.Logger
	mutex   sync.Mutex // guards all below
	proof   *proof.Writer
	result  *cnf.Reduction
}

// runner is the simplifier, or the search that races it.
type runner struct {
	*solver.Simplifier
	steps     *proof.Steps
	reduction *cnf.Reduction // nil until it is done
	failed    bool
}

// simplified is what the simplification has left.
type simplified struct {
	reduction     *cnf.Reduction
	learned       *messages.Checkpoint
	complete      bool // The simplifier did not give up.
	droppedModels bool
}

func (s simplified) decided() bool { return s.reduction.Formula.Vars() == 0 }

// simplify leaves the formula as it is if it has to give up, which does no harm.
func (r *run) simplify(ctx context.Context) (err error) {
	began, f := time.Now(), r.formula
	s := &simplification{formula: f, log: r.log}
	if r.proof != nil {
		s.proof = proof.NewWriter(r.proof, f, r.mark)
	}
	plan, carrier := r.plan()
	within, budget, stop := r.watchMemory(ctx)
	runners := r.runners(plan, budget)
	if r.repeatable() {
		s.march(within, runners)
	} else {
		s.race(within, runners)
	}
	stop()
	found := simplified{reduction: s.result, complete: s.result != nil, droppedModels: runners[0].DroppedModels()}
	invented := runners[0].Invented()
	found.learned = r.takeOver(runners, s.result)
	if f.Len() > largeFormula {
		debug.FreeOSMemory()
	}
	if s.proof != nil {
		if r.mark, err = s.proof.Flush(); err != nil {
			return proofError(err)
		}
	}
	switch {
	case !found.complete && r.repeatable() && errors.As(context.Cause(within), new(memory.TooLargeError)):
		return context.Cause(within) // To go on would give another search.
	case found.complete:
		left := found.reduction.Formula
		r.explain("simplified to %d variables and %d clauses in %.2f s", left.Vars(), left.Len(), time.Since(began).Seconds())
	case ctx.Err() != nil:
		if r.store != nil {
			r.log.Warn("the run was stopped while it simplified, and has nothing to save; allow more time, or turn simplification off")
		}
		return ctx.Err()
	case invented > plan.Invented && s.proof != nil:
		// The scattering of a later run must not take the numbers that the proof has used.
		found.reduction = f.Reduce(f.And(plan.Definitions), invented, nil, nil)
	default:
		return nil
	}
	r.adopt(found, carrier)
	return nil
}

func (r *run) watchMemory(ctx context.Context) (_ context.Context, _ *memory.Budget, stop func()) {
	limit := memory.Size(r.Memory)
	if r.repeatable() {
		return memory.Strictly(ctx, limit)
	}
	ctx, stop = memory.Within(ctx, limit)
	return ctx, memory.NewBudget(limit), stop
}

// runners have the settings of the first workers.
func (r *run) runners(plan solver.Plan, budget *memory.Budget) []runner {
	fit, _ := actors.WorkersThatFit(r.formula, memory.Size(r.Memory), min(r.Workers, r.cores()))
	if r.repeatable() {
		fit = r.Workers
	}
	runners := make([]runner, 1)
	if plan.Search && fit > 1 && r.formula.Len() <= largeFormula {
		runners = make([]runner, 2)
	}
	for i := range runners {
		runners[i].steps = proof.NewSteps(r.formula)
		config := solver.Config{Seed: r.Seed, Index: i, Peers: len(runners), Eager: r.eager, Polarity: polarities[r.Phase], Memory: budget}
		if r.proof != nil {
			config.Proof = runners[i].steps
		}
		if i == 0 {
			runners[i].Simplifier = solver.NewSimplifier(r.formula, config, plan)
		} else {
			runners[i].Simplifier = solver.NewSolvingSimplifier(r.formula, config)
		}
	}
	return runners
}

// takeOver closes the runners, and returns what they have learned about a reduction, which may be nil.
func (r *run) takeOver(runners []runner, reduction *cnf.Reduction) *messages.Checkpoint {
	all := &messages.Checkpoint{}
	for i, runner := range runners {
		stats := runner.Stats()
		r.simplifying = max(r.simplifying, time.Duration(stats.Ticks)*actors.TickTime)
		r.before.Conflicts += stats.Conflicts
		r.before.Decisions += stats.Decisions
		r.before.Propagations += stats.Propagations
		if !runner.failed && reduction != nil && reduction.Formula.Vars() > 0 && stats.Conflicts > 0 {
			if learned := runner.Learned(reduction); len(learned.Phases) > 0 {
				all.Clauses, all.Conflicts = append(all.Clauses, learned.Clauses...), learned.Conflicts
				all.Phases = append(all.Phases, messages.Phases{Values: learned.Phases, Ranks: learned.Ranks})
			}
		}
		runner.Close()
		runners[i].Simplifier = nil
	}
	return all
}

// race ends when any runner does.
func (s *simplification) race(ctx context.Context, runners []runner) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	atOnce(runners, func(r *runner) {
		defer stop()
		for goOn := true; goOn && ctx.Err() == nil; {
			s.advance(r, simplifySlice)
			goOn = s.deliver(r)
		}
	})
}

// march is race with the runners in step, so that its result repeats.
func (s *simplification) march(ctx context.Context, runners []runner) {
	for goOn := true; goOn && ctx.Err() == nil; {
		atOnce(runners, func(r *runner) {
			if r == &runners[0] {
				s.advance(r, marchSlice)
			} else {
				s.advance(r, marchSlice/2) // Its ticks take longer, and it must not hold the simplifier up.
			}
		})
		for i := range runners {
			goOn = s.deliver(&runners[i]) && goOn
		}
	}
}

func atOnce(runners []runner, do func(*runner)) {
	var others sync.WaitGroup
	for i := 1; i < len(runners); i++ {
		others.Go(func() { do(&runners[i]) })
	}
	do(&runners[0])
	others.Wait()
}

func (s *simplification) advance(r *runner, ticks solver.Ticks) {
	defer func() {
		reason := recover()
		r.failed = reason != nil
		if _, short := reason.(memory.TooLargeError); short {
			s.log.Info("memory is short; going on without the simplifier")
		} else if r.failed {
			s.log.WithField("cause", fmt.Sprint(reason)).Warn("the simplifier failed; going on without it")
		}
	}()
	r.reduction = r.Run(solver.Limit{Ticks: ticks})
}

// deliver reports whether to go on. An answer beats a reduction that came just before it.
func (s *simplification) deliver(r *runner) bool {
	if r.failed {
		return false
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.proof != nil {
		if cmp.Or(s.proof.Merge(&proof.Inlet{}, r.steps.Bytes()), s.proof.Err()) != nil {
			return false
		}
		r.steps.Drop(len(r.steps.Bytes()))
	}
	if r.reduction != nil && (s.result == nil || r.reduction.Formula.Vars() == 0) {
		s.result = r.reduction
	}
	return r.reduction == nil
}
