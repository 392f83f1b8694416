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
	config  Config
	names   numbering
	builder cnf.Builder
	formula *cnf.Formula // nil if the builder or the names have changed since
	clause  cnf.Clause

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

// Add adds a clause.
func (s *Solver) Add(c cnf.Clause) error {
	if err := s.builder.Room(1, len(c)); err != nil {
		return err
	}
	s.clause = s.names.appendInner(s.clause[:0], c)
	s.builder.Add(s.clause)
	s.formula = nil
	return nil
}

// AddFormula adds its clauses, as its input numbered them.
func (s *Solver) AddFormula(f *cnf.Formula) error {
	if err := s.builder.Room(f.Len(), f.Literals()); err != nil {
		return err
	}
	numbers := make([]cnf.Var, f.Vars())
	for v := range numbers {
		numbers[v] = s.names.inner(f.Name(cnf.Var(v).Pos())).Var()
	}
	for c := range f.Clauses() {
		s.clause = s.clause[:0]
		for _, l := range c {
			s.clause = append(s.clause, l.On(numbers[l.Var()]))
		}
		s.builder.Add(s.clause)
	}
	s.formula = nil
	return nil
}

// Knows reports whether v was mentioned, or is among the variables of an added formula.
func (s *Solver) Knows(v cnf.Var) bool {
	_, known := s.names.numbers[v]
	return known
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
	r, err := s.ask(ctx, s.names.appendInner(nil, assumptions), nil)
	answer := Answer{Status: r.status, Core: s.names.appendOuter(nil, r.core)}
	if r.status == engine.Satisfiable {
		answer.Model = s.names.outerModel(r.model)
	}
	return answer, err
}

func (s *Solver) ask(ctx context.Context, cube cnf.Cube, anyOf cnf.Clause) (reply, error) {
	if s.formula == nil || s.formula.Vars() < s.names.len() {
		s.formula = s.builder.Snapshot(s.names.len())
	}
	q := query{s.formula, cube, anyOf}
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
