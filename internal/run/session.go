package run

import (
	"context"
	"fmt"
	"slices"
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

// Prefer has all later decisions on a literal's variable make it true.
func (s *Session) Prefer(l cnf.Lit) { s.solver.Prefer(l) }

// Question is one call of Solve.
type Question struct {
	Assumptions cnf.Cube
	Clause      cnf.Clause // holds too, unless it is empty
	Conflicts   int64      // in place of the ConflictLimit, unless it is 0
	Minimal     bool
	// Shown, unless it is nil, has the only variables of the model.
	Shown []cnf.Var
}

// Solve looks for a model of the clauses so far that suits the question.
func (s *Session) Solve(ctx context.Context, q Question) (Result, error) {
	s.begin()
	if q.Conflicts > 0 {
		s.solver.LimitConflicts(q.Conflicts)
	}
	return s.solve(ctx, q)
}

// Bare returns the solver below, for a caller that needs neither figures nor limits.
func (s *Session) Bare() *incremental.Solver { return s.solver }

// Close frees the engines.
func (s *Session) Close() { s.solver.Close() }

// begin starts the clock and the count of conflicts. Both run on through any number of calls
// to solve, so that one limit can cover a whole list of cubes or models.
func (s *Session) begin() {
	s.began = time.Now()
	s.reported = s.began
	s.solver.LimitConflicts(s.ConflictLimit)
}

func (s *Session) solve(ctx context.Context, q Question) (result Result, err error) {
	question := incremental.Question{Assumptions: q.Assumptions, Clause: q.Clause}
	answer, err := s.solver.Solve(ctx, question)
	switch answer.Status {
	case engine.Satisfiable:
		result.Answer, result.Model = messages.Satisfiable, s.spell(answer.Values, q.Shown)
	case engine.Refuted:
		result.Answer, result.Failed = messages.Unsatisfiable, answer.Core
		if q.Minimal {
			result.Failed, result.Minimal, err = s.solver.Minimize(ctx, question, answer.Core)
		}
	}
	if err != nil {
		return Result{}, err
	}
	result.Workers, result.Elapsed = s.solver.Summaries(), time.Since(s.began)
	return result, nil
}

func (s *Session) spell(values cnf.Model, shown []cnf.Var) (model cnf.Cube) {
	if shown == nil {
		return s.solver.Spell(values)
	}
	for _, v := range slices.Compact(slices.Sorted(slices.Values(shown))) {
		if number, known := s.solver.Find(v); known {
			model = append(model, v.Lit(values[number]))
		}
	}
	return model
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
