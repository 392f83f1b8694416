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

	workers      []worker
	lastWinner   int // the worker that gave the latest answer
	calls        int
	maxConflicts int64 // the total over all calls at which to stop
}

// Answer is what Solve has found.
type Answer struct {
	Status engine.Status
	Model  cnf.Cube // a literal for each variable so far, in ascending order
	Core   cnf.Cube
}

// query asks for a model of formula in which all of cube holds, and some literal of anyOf
// unless that is empty. It is in the engines' numbering, as is its reply.
type query struct {
	formula *cnf.Formula
	cube    cnf.Cube
	anyOf   cnf.Clause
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

// Solve looks for a model in which the assumptions hold. The end of ctx, like the
// limit on conflicts, gives the status Unknown and no error.
func (s *Solver) Solve(ctx context.Context, assumptions cnf.Cube) (Answer, error) {
	r, err := s.ask(ctx, s.Inner(assumptions), nil)
	answer := Answer{Status: r.status, Core: s.Outer(r.core)}
	if r.status == engine.Satisfiable {
		answer.Model = s.Spell(r.model)
	}
	return answer, err
}

func (s *Solver) ask(ctx context.Context, cube cnf.Cube, anyOf cnf.Clause) (reply, error) {
	q := query{s.Formula(), cube, anyOf}
	s.calls++
	if !s.config.Eager || s.calls%3 != 0 {
		r := s.tryAlone(ctx, q)
		if r.status != engine.Unknown {
			return r, nil
		}
	}
	if s.stopped(ctx) {
		return reply{}, nil
	}
	return s.solveInParallel(ctx, q)
}

func (s *Solver) stopped(ctx context.Context) bool {
	return ctx.Err() != nil || s.conflicts() >= s.maxConflicts
}

// checkAssumptions checks a model against the cube and anyOf. The formula is checked elsewhere.
func (q query) checkAssumptions(model cnf.Model) error {
	if i := slices.IndexFunc(q.cube, func(l cnf.Lit) bool { return !model.Holds(l) }); i >= 0 {
		return fmt.Errorf("the model leaves assumption %d false", i+1)
	}
	if len(q.anyOf) > 0 && !model.Satisfies(q.anyOf) {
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
