package incremental

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// solveInParallel has a portfolio of all engines answer the query. The actors know nothing of
// the assumptions, which are set in the engines beforehand. So when they report the formula
// refuted, that means refuted under the assumptions.
func (s *Solver) solveInParallel(ctx context.Context, q query) (_ reply, err error) {
	config, before := s.config.Actors, s.Summaries()
	config.Workers, err = s.workersThatFit(q.Formula)
	if err != nil {
		return reply{}, err
	}
	config.Formula = q.Formula
	if s.maxConflicts != math.MaxInt64 {
		config.Conflicts = s.maxConflicts - s.conflicts()
	}
	adapters := make([]*engineAdapter, config.Workers)
	config.NewEngine = func(_ *cnf.Formula, c engine.Config) engine.Engine {
		if adapters[c.Index] != nil {
			s.workers[c.Index].fail() // The actors ask for a second engine only after a failure.
		}
		engine := s.prepareEngine(c.Index, q)
		adapters[c.Index] = &engineAdapter{Incremental: engine, solver: s, query: q, before: engine.Stats()}
		return adapters[c.Index]
	}
	if report := config.Progress; report != nil {
		config.Progress = func(p *messages.Progress) {
			for i := range p.Workers {
				p.Workers[i].Counters.Add(before[i].Counters)
			}
			report(p)
		}
	}
	outcome, err := s.config.Run(ctx, config)
	s.recordRun(adapters, outcome)
	if err != nil || outcome.Answer == messages.Unknown {
		return reply{}, err
	}
	return s.replyFrom(adapters, outcome)
}

// workersThatFit returns how many workers the memory allows. Those that have an engine
// already take part in any case.
func (s *Solver) workersThatFit(f *cnf.Formula) (int, error) {
	existing := slices.IndexFunc(s.workers, func(s worker) bool { return s.engine == nil })
	if existing < 0 || s.config.Repeatable {
		return len(s.workers), nil
	}
	fit, err := runconfig.WorkersThatFit(f, s.config.Actors.Memory, len(s.workers), false)
	if existing > 0 {
		return max(fit, existing), nil
	}
	return fit, err
}

// recordRun drops the engines that have failed, and keeps the counters that only the actors have.
func (s *Solver) recordRun(adapters []*engineAdapter, outcome *messages.Outcome) {
	for i, a := range adapters {
		if a != nil && a.broken {
			s.workers[i].fail()
		}
		if outcome != nil {
			c := outcome.Workers[i].Counters
			s.workers[i].past.Add(messages.Counters{BytesSent: c.BytesSent, Waited: c.Waited})
		}
	}
}

func (s *Solver) replyFrom(adapters []*engineAdapter, outcome *messages.Outcome) (reply, error) {
	r := reply{status: engine.Satisfiable, model: outcome.Model}
	if outcome.Answer == messages.Unsatisfiable {
		r = reply{status: engine.Refuted}
	}
	winner := slices.IndexFunc(adapters, func(a *engineAdapter) bool { return a != nil && !a.broken && a.status == r.status })
	if winner < 0 {
		return reply{}, errors.New("the engine that had the answer has failed since")
	}
	s.lastWinner = winner
	if r.status == engine.Refuted {
		r.core = adapters[winner].Incremental.Core()
	}
	return r, nil
}

// engineAdapter presents a lasting engine to a worker actor as if it were a new one, made for
// this run. It counts from zero, keeps the query's assumptions in place whatever the actor
// assumes, and stays open when the actor closes it.
type engineAdapter struct {
	engine.Incremental
	solver *Solver
	query  query
	before engine.Stats
	status engine.Status
	broken bool
}

func (a *engineAdapter) Run(limit engine.Limit) engine.Status {
	a.broken = true // This stays set if the engine panics.
	a.status = a.Incremental.Run(limit)
	if a.status == engine.Satisfiable {
		if err := a.query.checkAssumptions(a.Model()); err != nil {
			panic(err)
		}
	}
	a.broken = false
	a.solver.passOnLearned(a.query, a.Incremental)
	return a.status
}

func (a *engineAdapter) Stats() engine.Stats {
	stats := a.Incremental.Stats()
	stats.Subtract(a.before)
	return stats
}

func (*engineAdapter) Define(cnf.Definitions) {}
func (*engineAdapter) Assume(cnf.Cube)        {}
func (*engineAdapter) Core() cnf.Cube         { return nil }
func (*engineAdapter) Close()                 {}
