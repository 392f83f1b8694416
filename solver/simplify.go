package solver

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/cdcl"
)

// Plan says what a Simplifier may do beside the techniques of every CDCL engine.
type Plan = cdcl.Plan

// MaxInvented bounds the variables that a Simplifier invents.
const MaxInvented = cdcl.MaxInvented

// Simplifier reduces a formula once, for all workers.
type Simplifier struct {
	formula *cnf.Formula
	engine  *cdcl.Solver
}

// NewSimplifier returns one that simplifies by the plan.
func NewSimplifier(f *cnf.Formula, config Config, plan Plan) *Simplifier {
	s := &Simplifier{formula: f}
	s.engine = cdcl.NewSimplifier(f, config, plan)
	return s
}

// NewSolvingSimplifier returns one that only searches. It has nothing to show until it
// has the answer, and invents no variable.
func NewSolvingSimplifier(f *cnf.Formula, config Config) *Simplifier {
	return &Simplifier{formula: f, engine: cdcl.New(f, config)}
}

// Run works for one slice, and returns nil unless it is done. A formula that it has
// decided is reduced to no clause, or to the empty one.
func (s *Simplifier) Run(limit Limit) *cnf.Reduction {
	switch s.engine.Run(limit) {
	case Satisfiable:
		var values cnf.Extension
		for v, holds := range s.engine.Model() {
			if holds {
				values = values.Push(cnf.Clause{cnf.Var(v).Pos()})
			}
		}
		return s.formula.Reduce(slices.Values([]cnf.Clause{}), 0, values)
	case Refuted:
		return s.formula.Reduce(slices.Values([]cnf.Clause{nil}), 0, nil)
	default:
		return s.engine.Reduction()
	}
}

// Stats returns the counters.
func (s *Simplifier) Stats() Stats { return s.engine.Stats() }

// Close frees it.
func (s *Simplifier) Close() { s.engine.Close() }
