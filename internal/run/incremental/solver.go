// Package incremental answers one query after another about a formula that grows.
// Its engines last, and with them what they have learned. One engine tries each
// query alone, and only a hard one is then solved in parallel, by a run of the actors.
//
// Literals go in and out in the caller's numbering.
package incremental

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// Config sets up a Solver.
type Config struct {
	// Actors describes the parallel runs. The Solver fills in the formula, the engines and the
	// limit on conflicts.
	Actors runconfig.Config
	Run    func(context.Context, runconfig.Config) (*messages.Outcome, error)
	// Repeatable keeps all workers even if memory is short.
	Repeatable bool
	// Eager is for tests. Engines then eliminate variables in every call, and every third call
	// goes straight to a parallel run.
	Eager bool
}

// Solver is not safe for concurrent use.
type Solver struct {
	cnf.Growing
	config Config

	rechecker    cnf.Rechecker
	preferred    engine.Preferences
	workers      []worker
	lastWinner   int // the worker that gave the latest answer
	calls        int
	maxConflicts int64 // the total over all calls at which to stop
}

// Question is one call.
type Question struct {
	Assumptions cnf.Cube
	// Clause must hold too, unless it is empty.
	Clause cnf.Clause
	Effort Effort
	// Learned, if set, gets the learned clauses of up to LongestLearned literals, and may keep them. Several workers may call it at once.
	Learned        func(cnf.Batch)
	LongestLearned int
}

// Effort says who works on a question.
type Effort uint8

// The efforts.
const (
	// AloneThenTogether is both of the others in turn.
	AloneThenTogether Effort = iota
	// Alone has one engine try for a moment.
	Alone
	// Together starts a run of all workers.
	Together
)

// Answer is what Solve has found.
type Answer struct {
	Status engine.Status
	Values cnf.Model // by inner variable; see Spell
	Core   cnf.Cube
}

// query is a question in the engines' numbering, as is its reply.
type query struct {
	engine.Question
	learned func(cnf.Batch) // may be nil
}

type reply struct {
	status engine.Status
	model  cnf.Model
	core   cnf.Cube
}

// New returns a Solver without clauses. A call to Close must follow.
func New(config Config) *Solver {
	return &Solver{config: config, workers: make([]worker, config.Actors.Workers), maxConflicts: math.MaxInt64}
}

// LimitConflicts limits the conflicts from now on, unless their number is 0.
func (s *Solver) LimitConflicts(conflicts int64) {
	s.maxConflicts = math.MaxInt64
	if conflicts > 0 {
		s.maxConflicts = s.conflicts() + min(conflicts, math.MaxInt64-s.conflicts())
	}
}

// Prefer has all later decisions on a literal's variable make it true.
func (s *Solver) Prefer(outer cnf.Lit) {
	s.preferred = s.preferred.With(outer.On(s.InnerVar(outer.Var())))
}

// Solve answers a question. The end of ctx, like the limit on conflicts, gives the status Unknown and no error.
func (s *Solver) Solve(ctx context.Context, question Question) (Answer, error) {
	q := s.newQuery(s.Inner(question.Assumptions), cnf.Clause(s.Inner(question.Clause)))
	if question.Learned != nil {
		q.LongestLearned, q.learned = question.LongestLearned, question.Learned
	}
	r, err := s.ask(ctx, q, question.Effort)
	return Answer{Status: r.status, Values: r.model, Core: s.Outer(r.core)}, err
}

func (s *Solver) newQuery(cube cnf.Cube, anyOf cnf.Clause) query {
	return query{Question: engine.Question{Formula: s.Formula(), Cube: cube, AnyOf: anyOf, Preferred: s.preferred}}
}

func (s *Solver) ask(ctx context.Context, q query, effort Effort) (reply, error) {
	s.calls++
	if effort != Together && (!s.config.Eager || s.calls%3 != 0) {
		r := s.tryAlone(ctx, q)
		if r.status != engine.Unknown {
			return r, nil
		}
	}
	if effort == Alone || s.stopped(ctx) {
		return reply{}, nil
	}
	return s.solveInParallel(ctx, q)
}

// passOnLearned only reads the Solver, so workers may call it at once.
func (s *Solver) passOnLearned(q query, from engine.Incremental) {
	learned := from.Learned()
	if len(learned) == 0 || q.learned == nil {
		return
	}
	learned = slices.Clone(learned)
	for _, c := range learned.All() {
		copy(c, s.Outer(c))
	}
	q.learned(learned)
}

func (s *Solver) stopped(ctx context.Context) bool {
	return ctx.Err() != nil || s.conflicts() >= s.maxConflicts
}

// checkAssumptions checks a model against the cube and the clause. The formula is checked elsewhere.
func (q query) checkAssumptions(model cnf.Model) error {
	if i := slices.IndexFunc(q.Cube, func(l cnf.Lit) bool { return !model.Holds(l) }); i >= 0 {
		return fmt.Errorf("the model leaves assumption %d false", i+1)
	}
	if len(q.AnyOf) > 0 && !model.Satisfies(q.AnyOf) {
		return errRepeated
	}
	return nil
}

// Close frees the engines.
func (s *Solver) Close() {
	for i := range s.workers {
		s.workers[i].closeEngine()
	}
}
