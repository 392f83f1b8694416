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

// spread has a portfolio of all engines answer the question. The run's ledger is the
// question's own: its root stands for the assumptions.
func (s *Solver) spread(ctx context.Context, q question) (_ reply, err error) {
	config, before := s.config.Actors, s.Summaries()
	if config.Workers, err = s.workersThatFit(q.formula); err != nil {
		return reply{}, err
	}
	if config.Formula = q.formula; s.end != math.MaxInt64 {
		config.Conflicts = s.end - s.conflicts()
	}
	loans := make([]*loan, config.Workers)
	config.NewEngine = func(_ *cnf.Formula, c engine.Config) engine.Engine {
		if loans[c.Index] != nil {
			s.seats[c.Index].fail()
		}
		engine := s.pose(c.Index, q)
		loans[c.Index] = &loan{Incremental: engine, question: q, before: engine.Stats()}
		return loans[c.Index]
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
	s.takeBack(loans, outcome)
	if err != nil || outcome.Answer == messages.Unknown {
		return reply{}, err
	}
	return s.replyFrom(loans, outcome)
}

// workersThatFit counts those that have an engine, and those that there is room for beside them.
func (s *Solver) workersThatFit(f *cnf.Formula) (int, error) {
	seated := slices.IndexFunc(s.seats, func(s seat) bool { return s.engine == nil })
	if seated < 0 || s.config.Repeatable {
		return len(s.seats), nil
	}
	fit, err := runconfig.WorkersThatFit(f, s.config.Actors.Memory, len(s.seats))
	if seated > 0 {
		return max(fit, seated), nil
	}
	return fit, err
}

func (s *Solver) takeBack(loans []*loan, outcome *messages.Outcome) {
	for i, l := range loans {
		if l != nil && l.broken {
			s.seats[i].fail()
		}
		if outcome != nil {
			c := outcome.Workers[i].Counters
			s.seats[i].past.Add(messages.Counters{BytesSent: c.BytesSent, Waited: c.Waited})
		}
	}
}

func (s *Solver) replyFrom(loans []*loan, outcome *messages.Outcome) (reply, error) {
	r := reply{status: engine.Satisfiable, model: outcome.Model}
	if outcome.Answer == messages.Unsatisfiable {
		r = reply{status: engine.Refuted}
	}
	winner := slices.IndexFunc(loans, func(l *loan) bool { return l != nil && !l.broken && l.status == r.status })
	if winner < 0 {
		return reply{}, errors.New("the engine that had the answer has failed since")
	}
	if s.front = winner; r.status == engine.Refuted {
		r.core = loans[winner].Incremental.Core()
	}
	return r, nil
}

// loan lends an engine to a worker for one question, which the worker takes for the formula.
type loan struct {
	engine.Incremental
	question question
	before   engine.Stats
	status   engine.Status
	broken   bool
}

func (l *loan) Run(limit engine.Limit) engine.Status {
	l.broken = true // unless this returns
	if l.status = l.Incremental.Run(limit); l.status == engine.Satisfiable {
		if err := l.question.checkSides(l.Model()); err != nil {
			panic(err)
		}
	}
	l.broken = false
	return l.status
}

func (l *loan) Stats() engine.Stats {
	stats := l.Incremental.Stats()
	stats.Subtract(l.before)
	return stats
}

func (*loan) Define(cnf.Definitions) {}
func (*loan) Assume(cnf.Cube)        {}
func (*loan) Core() cnf.Cube         { return nil }
func (*loan) Close()                 {}
