package magpie

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/memory"
	"github.com/magpie-sat/magpie/internal/proof"
	"github.com/magpie-sat/magpie/solver"
)

const (
	simplifySlice solver.Ticks = 200_000
	// A larger formula has no search beside its simplification, which would double the memory.
	maxRacedClauses = 2_000_000
	// Past this size, the simplifier's memory goes back to the system before the workers take theirs.
	largeFormula = 1_000_000 // clauses
)

// simplification runs before the workers start. On a second core, a plain search races
// it, so that a formula that needs none does not wait for it.
type simplification struct {
	formula *cnf.Formula
	mutex   sync.Mutex // guards all below
	proof   *proof.Writer
	result  *cnf.Reduction
	spent   WorkerStats
}

// simplify leaves no reduction if it has to give up, which does no harm.
func (r *run) simplify(outer context.Context) (err error) {
	o, f := r.Options, r.formula
	began := time.Now()
	s := &simplification{formula: f}
	if r.proof != nil {
		s.proof = proof.NewWriter(r.proof, f, r.mark)
	}
	ctx, stop := memory.Within(outer, memory.Size(o.Memory))
	defer stop()
	fit, _ := actors.WorkersThatFit(f, memory.Size(o.Memory), min(o.Workers, o.cores()))
	search := o.Conflicts == 0 && o.Workers > 0 // A limit on conflicts is for the workers to spend.
	raced := search && fit > 1 && f.Len() <= maxRacedClauses
	config := solver.Config{Seed: o.Seed, Eager: o.eager}
	var racer sync.WaitGroup
	if raced {
		racer.Go(func() {
			defer stop()
			s.run(ctx, o, config, func(c solver.Config) *solver.Simplifier { return solver.NewSolvingSimplifier(f, c) })
		})
	}
	plan := solver.Plan{Search: search && !raced, Reason: o.Strategy == AutoStrategy && f.Declared() < cnf.MaxVars/2}
	s.run(ctx, o, config, func(c solver.Config) *solver.Simplifier { return solver.NewSimplifier(f, c, plan) })
	stop()
	racer.Wait()
	if f.Len() > largeFormula {
		debug.FreeOSMemory()
	}
	if s.proof != nil {
		if r.mark, err = s.proof.Flush(); err != nil {
			return proofError(err)
		}
	}
	if r.reduction, r.before = s.result, s.spent; r.reduction == nil {
		// Its proof may have invented variables, whose numbers the scattering of a later run would take.
		if plan.Reason && s.proof != nil && outer.Err() == nil {
			r.reduction = f.Reduce(f.Clauses(), solver.MaxInvented, nil)
		}
		return outer.Err()
	}
	left := r.reduction.Formula
	o.explain("simplified to %d variables and %d clauses in %.2f s", left.Vars(), left.Len(), time.Since(began).Seconds())
	return nil
}

func (s *simplification) run(ctx context.Context, o Options, config solver.Config, start func(solver.Config) *solver.Simplifier) {
	steps := proof.NewSteps(s.formula)
	if s.proof != nil {
		config.Proof = steps
	}
	simplifier := start(config)
	defer simplifier.Close()
	defer func() {
		if reason := recover(); reason != nil {
			o.Logger.WithField("cause", fmt.Sprint(reason)).Warn("the simplifier failed; going on without it")
		}
	}()
	defer func() { s.count(simplifier.Stats()) }()
	for ctx.Err() == nil {
		if reduction := simplifier.Run(solver.Limit{Ticks: simplifySlice}); !s.deliver(steps, reduction) {
			return
		}
	}
}

// deliver reports whether to go on. An answer beats a reduction that came just before it.
func (s *simplification) deliver(steps *proof.Steps, reduction *cnf.Reduction) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.proof != nil {
		if cmp.Or(s.proof.Merge(&proof.Inlet{}, steps.Bytes()), s.proof.Err()) != nil {
			return false
		}
		steps.Drop(len(steps.Bytes()))
	}
	if reduction != nil && (s.result == nil || reduction.Formula.Vars() == 0) {
		s.result = reduction
	}
	return reduction == nil
}

func (s *simplification) count(stats solver.Stats) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.spent.Conflicts += stats.Conflicts
	s.spent.Decisions += stats.Decisions
	s.spent.Propagations += stats.Propagations
}
