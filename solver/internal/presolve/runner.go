package presolve

import (
	"fmt"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/solver/internal/cdcl"
)

// runner is the simplifier, or the search that races it.
type runner struct {
	formula    *cnf.Formula
	engine     *cdcl.Solver
	simplifier *simplifier // nil for the search
	steps      *proof.Steps
	reduction  *cnf.Reduction // nil until it is done
	failure    error
}

// advance works for one slice.
func (s *runner) advance(ticks engine.Ticks) {
	defer func() {
		switch reason := recover().(type) {
		case nil:
		case error:
			s.failure = reason
		default:
			s.failure = fmt.Errorf("%v", reason)
		}
	}()
	switch s.engine.Run(engine.Limit{Ticks: ticks}) {
	case engine.Satisfiable:
		var values cnf.Extension
		for v, holds := range s.engine.Model() {
			if holds {
				values = values.Push(cnf.Clause{cnf.Var(v).Pos()})
			}
		}
		s.reduction = s.formula.Reduce(slices.Values([]cnf.Clause{}), 0, values, nil)
	case engine.Refuted:
		s.reduction = s.formula.Reduce(slices.Values([]cnf.Clause{nil}), 0, nil, nil)
	default:
		if s.simplifier != nil {
			s.reduction = s.simplifier.reduction
		}
	}
}

// learned returns the longer clauses, the phases and the order that it has come to,
// for engines on a reduction of its formula.
func (s *runner) learned(r *cnf.Reduction) engine.Snapshot {
	found, _ := s.engine.Snapshot() // It is empty in the middle of simplifying.
	if s.simplifier != nil && s.simplifier.reduction != nil {
		found = s.simplifier.learned
	}
	if len(found.Phases) == 0 {
		return engine.Snapshot{}
	}
	vars := r.Formula.Vars()
	learned := engine.Snapshot{Phases: make(cnf.Model, vars), Ranks: slices.Repeat([]uint32{1}, vars), Conflicts: s.engine.Stats().Conflicts}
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
