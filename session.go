package magpie

import (
	"context"
	"fmt"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/run/incremental"
	"github.com/magpie-sat/magpie/messages"
)

// session is the incremental solving behind a Solver, Models and the cubes of iCNF.
type session struct {
	*incremental.Solver
	options         Options
	began, reported time.Time
}

// newSession needs resolved options. A call to Close must follow.
func newSession(o Options) (*session, error) {
	if unfit := o.beyondSessions(); unfit != "" {
		return nil, fmt.Errorf("incremental solving and the listing of models run a portfolio of cdcl on one host, and cannot take %s", unfit)
	}
	o.Strategy, o.Engine = StrategyPortfolio, EngineCDCL
	s := &session{options: o}
	config := o.actorsConfig()
	config.Progress = func(p *messages.Progress) { s.report(p.Workers) }
	s.Solver = incremental.New(incremental.Config{Actors: config, Run: o.runActors, Repeatable: o.Deterministic, Eager: o.eager})
	return s, nil
}

// beyondSessions names an option that a session cannot serve, if there is one.
func (o Options) beyondSessions() string {
	switch {
	case o.Engine != EngineAuto && o.Engine != EngineCDCL:
		return "the engine " + string(o.Engine)
	case o.Strategy != StrategyAuto && o.Strategy != StrategyPortfolio:
		return "the strategy " + string(o.Strategy)
	case o.Proof != nil:
		return "a proof"
	case o.Checkpoint != "":
		return "a checkpoint"
	case o.Cluster != nil:
		return "a cluster"
	case o.Simulate:
		return "simulated workers"
	default:
		return ""
	}
}

// begin starts the clock and the limit on conflicts.
func (s *session) begin() {
	s.began = time.Now()
	s.reported = s.began
	s.Allow(s.options.Conflicts)
}

func (s *session) solve(ctx context.Context, assumptions cnf.Cube) (Result, error) {
	answer, err := s.Solve(ctx, assumptions)
	if err != nil {
		return Result{}, err
	}
	result := Result{Workers: newWorkerStats(s.Summaries()), Elapsed: time.Since(s.began)}
	switch answer.Status {
	case engine.Satisfiable:
		result.Answer, result.Model = Satisfiable, public(answer.Model)
		if result.Model == nil {
			result.Model = Model{} // There are no variables, and yet there is a model.
		}
	case engine.Refuted:
		result.Answer, result.Failed = Unsatisfiable, public(answer.Core)
	}
	return result, nil
}

func (s *session) report(workers []messages.Summary) {
	if s.options.Progress != nil {
		s.reported = time.Now()
		s.options.Progress(Progress{Elapsed: time.Since(s.began), Workers: newWorkerStats(workers), Search: Region{Share: 1}})
	}
}

// reportIfDue is for a series of calls that are each too short to report.
func (s *session) reportIfDue() {
	if time.Since(s.reported) >= time.Second {
		s.report(s.Summaries())
	}
}
