package solver

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/solver/internal/cdcl"
)

// Plan says what a Simplifier may do beside the techniques of every CDCL engine.
type Plan = cdcl.Plan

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
		return s.formula.Reduce(slices.Values([]cnf.Clause{}), 0, values, nil)
	case Refuted:
		return s.formula.Reduce(slices.Values([]cnf.Clause{nil}), 0, nil, nil)
	default:
		return s.engine.Reduction()
	}
}

// Learned returns the longer clauses, the phases and the order that it has come to,
// for engines on a reduction of its formula.
func (s *Simplifier) Learned(r *cnf.Reduction) Snapshot {
	found := s.engine.Learned()
	if len(found.Phases) == 0 {
		return Snapshot{}
	}
	vars := r.Formula.Vars()
	learned := Snapshot{Phases: make(cnf.Model, vars), Ranks: slices.Repeat([]uint32{1}, vars), Conflicts: s.Stats().Conflicts}
	numbers := make([]cnf.Var, s.formula.Vars()) // from 1
	for v, origin := range r.Origins() {
		numbers[origin], learned.Phases[v], learned.Ranks[v] = v+1, found.Phases[origin], max(found.Ranks[origin], 1)
	}
	for glue, c := range found.Clauses.All() {
		// Nearly all binary clauses are the reduction's own, and adding them would undo factoring.
		if len(c) == 2 || slices.ContainsFunc(c, func(l cnf.Lit) bool { return numbers[l.Var()] == 0 }) {
			continue
		}
		for i, l := range c {
			c[i] = l.On(numbers[l.Var()] - 1)
		}
		learned.Clauses = learned.Clauses.Append(glue, c)
	}
	return learned
}

// Invented returns how many variables it has invented.
func (s *Simplifier) Invented() int { return s.engine.Invented() }

// DroppedModels reports whether the reduction lacks some models of the formula.
func (s *Simplifier) DroppedModels() bool { return s.engine.DroppedModels() }

// Stats returns the counters.
func (s *Simplifier) Stats() Stats { return s.engine.Stats() }

// Close frees it.
func (s *Simplifier) Close() { s.engine.Close() }
