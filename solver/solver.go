// Package solver is a small, fast, incremental SAT solver for one core. It needs no module
// beyond golang.org/x, prints nothing, and changes no setting of the process.
//
// A [Solver] takes clauses and assumptions step by step, and keeps what it has learned. For
// all cores, DIMACS files, proofs and checkpoints, use package magpie. To run a search of
// your own on all cores, implement [Engine] and pass it to package actors.
package solver

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/cdcl"
)

// ErrClosed is the error of a Solver that is closed, or is not from New.
var ErrClosed = errors.New("the solver is closed, or is not from New")

// Options set up a Solver. The zero value has no limits.
type Options struct {
	// Seed decides the search. The same seed and the same calls always give the same results.
	Seed uint64
	// Conflicts, if it is positive, limits each call of Solve.
	Conflicts int64
}

// Result is what Solve has found.
type Result struct {
	Answer Answer
	// Model is set if the answer is Satisfiable, and was checked against the clauses. It has the
	// true literal of each variable that was mentioned so far, by ascending variable.
	Model []Lit
	// Failed is set if the answer is Unsatisfiable: assumptions that cannot all hold, in their
	// order. They need not be the fewest. None means that the clauses alone have no model.
	Failed []Lit
	// Conflicts counts those of this call.
	Conflicts int64
}

// Solver solves incrementally: clauses stay for good, and assumptions hold for one call. Any
// variable may be mentioned at any time. It is not safe for concurrent use.
type Solver struct {
	options Options
	open    bool
	clauses cnf.Growing
	engine  engine.Incremental // nil until the first Solve, and after a failure
	scratch []cnf.Lit
}

// New returns a Solver without clauses. A call to Close must follow.
func New(options Options) *Solver { return &Solver{options: options, open: true} }

// Add adds a clause, which holds if any of its literals does. After an error the Solver is as it was.
func (s *Solver) Add(clause ...Lit) error {
	literals, err := s.take(clause)
	if err != nil {
		return err
	}
	return s.clauses.Add(literals)
}

// Solve looks for a model of the clauses so far in which all assumptions hold. The end of ctx,
// like the limit on conflicts, gives the answer Unknown and no error. The Solver can be used
// on after that, and after an error too.
func (s *Solver) Solve(ctx context.Context, assumptions ...Lit) (result Result, err error) {
	literals, err := s.take(assumptions)
	if err != nil {
		return Result{}, err
	}
	if ctx == nil {
		return Result{}, errors.New("the context is nil")
	}
	defer func() {
		if reason := recover(); reason != nil {
			s.dropEngine()
			result, err = Result{}, fmt.Errorf("the engine has failed: %v", reason)
		}
	}()
	return s.solve(ctx, s.clauses.Inner(literals)), nil
}

func (s *Solver) solve(ctx context.Context, cube cnf.Cube) Result {
	formula := s.clauses.Formula()
	if s.engine == nil {
		s.engine = cdcl.New(formula, engine.Config{Seed: s.options.Seed})
	}
	s.engine.Ask(engine.Question{Formula: formula, Cube: cube})
	before := s.engine.Stats().Conflicts
	allowed := engine.Limit{Ticks: math.MaxInt64, Conflicts: s.options.Conflicts}
	status := engine.RunAlone(ctx, s.engine, formula, allowed)
	result := Result{Conflicts: s.engine.Stats().Conflicts - before}
	switch status {
	case engine.Refuted:
		result.Answer, result.Failed = Unsatisfiable, cnf.AppendDimacs[Lit](nil, s.clauses.Outer(s.engine.Core()))
	case engine.Satisfiable:
		model := s.engine.Model()
		if formula.Check(model) != nil || model.Satisfies(cube.Negation()) {
			panic("its model is wrong")
		}
		result.Answer, result.Model = Satisfiable, cnf.AppendDimacs([]Lit{}, s.clauses.Spell(model))
	}
	return result
}

// Close frees the Solver's memory. It may be called again. The error is always nil.
func (s *Solver) Close() error {
	if s != nil {
		s.dropEngine()
		*s = Solver{}
	}
	return nil
}

func (s *Solver) dropEngine() {
	if s.engine != nil {
		engine.Aside(s.engine.Close)
		s.engine = nil
	}
}

// take checks the receiver and the literals of a call. The result is valid until the next.
func (s *Solver) take(literals []Lit) (_ []cnf.Lit, err error) {
	if s == nil || !s.open {
		return nil, ErrClosed
	}
	s.scratch, err = cnf.AppendFromDimacs(s.scratch[:0], literals)
	return s.scratch, err
}
