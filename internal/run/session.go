package run

import (
	"context"
	"fmt"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/run/incremental"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
	"github.com/magpie-sat/magpie/messages"
)

// Session solves incrementally: its clauses and engines last from one call to the next.
// It is not safe for concurrent use.
type Session struct {
	// ConflictLimit bounds each call of Solve, unless it is 0. It starts as Options.Conflicts.
	ConflictLimit int64

	solver          *incremental.Solver
	progress        func(Progress) // may be nil
	began, reported time.Time
}

// NewSession returns a Session without clauses. A call to Close must follow.
func NewSession(o Options) (*Session, error) {
	if unsupported := o.unsupportedInSession(); unsupported != "" {
		return nil, fmt.Errorf("incremental solving and the listing of models run a portfolio of cdcl on one host, and cannot take %s", unsupported)
	}
	o.Strategy, o.Engine = strategyPortfolio, setup.CDCL
	s := &Session{ConflictLimit: o.Conflicts, progress: o.Progress}
	config := o.actorsConfig()
	config.Progress = func(p *messages.Progress) { s.report(p.Workers) }
	s.solver = incremental.New(incremental.Config{Actors: config, Run: o.runActors, Repeatable: o.Deterministic, Eager: o.Eager})
	return s, nil
}

// unsupportedInSession names an option that a Session cannot serve, or returns "".
func (o Options) unsupportedInSession() string {
	switch {
	case o.Engine != setup.Auto && o.Engine != setup.CDCL:
		return "the engine " + string(o.Engine)
	case o.Strategy != strategyAuto && o.Strategy != strategyPortfolio:
		return "the strategy " + string(o.Strategy)
	case o.proving():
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

// Add adds a clause.
func (s *Session) Add(clause cnf.Clause) error { return s.solver.Add(clause) }

// AddFormula adds all clauses of a formula.
func (s *Session) AddFormula(formula *cnf.Formula) error {
	return s.solver.AddFormula(Compact(formula))
}

// Solve looks for a model of the clauses so far in which all assumptions hold.
func (s *Session) Solve(ctx context.Context, assumptions cnf.Cube) (Result, error) {
	s.begin()
	return s.solve(ctx, assumptions)
}

// Close frees the engines.
func (s *Session) Close() { s.solver.Close() }

// begin starts the clock and the count of conflicts. Both run on through any number of calls
// to solve, so that one limit can cover a whole list of cubes or models.
func (s *Session) begin() {
	s.began = time.Now()
	s.reported = s.began
	s.solver.LimitConflicts(s.ConflictLimit)
}

func (s *Session) solve(ctx context.Context, assumptions cnf.Cube) (Result, error) {
	answer, err := s.solver.Solve(ctx, assumptions)
	if err != nil {
		return Result{}, err
	}
	result := Result{Workers: s.solver.Summaries(), Elapsed: time.Since(s.began)}
	switch answer.Status {
	case engine.Satisfiable:
		result.Answer, result.Model = messages.Satisfiable, answer.Model
	case engine.Refuted:
		result.Answer, result.Failed = messages.Unsatisfiable, answer.Core
	}
	return result, nil
}

func (s *Session) report(workers []messages.Summary) {
	if s.progress != nil {
		s.reported = time.Now()
		s.progress(Progress{Elapsed: time.Since(s.began), Workers: workers, Search: wholeSearch()})
	}
}

func (s *Session) reportNow() { s.report(s.solver.Summaries()) }

// reportIfDue reports about once a second. The actors do that during a long call, but a long
// series of short calls would otherwise never report.
func (s *Session) reportIfDue() {
	if time.Since(s.reported) >= time.Second {
		s.reportNow()
	}
}
