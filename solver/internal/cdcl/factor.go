package cdcl

import (
	"iter"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/factor"
)

const (
	factorFloor     = 500_000
	factorPerClause = 100
	// In a larger formula only the binary clauses are worth it.
	smallFactorClauses = 10_000
	maxFactorClauses   = 1_000_000
)

// factored is eachExternal after variable addition. The engine itself stays as it was.
func (s *Solver) factored() iter.Seq[cnf.Clause] {
	if s.irredundant > maxFactorClauses || !s.hasRoom(footprint{perVariable: 80, perClause: 100}) {
		return s.eachExternal
	}
	f := factor.New(len(s.vars))
	f.Allowed, f.Spend = factorFloor, s.spend
	if s.config.Eager {
		f.LeastSaving = 1
	}
	size := 2
	if s.irredundant <= smallFactorClauses {
		size = 4
	}
	var block []lit
	for c := range s.eachClause {
		if len(c) <= size {
			if cap(block)-len(block) < len(c) {
				block = make([]lit, 0, 1<<12)
			}
			block = append(block, c...)
			f.Allowed += factorPerClause
			f.Add(slices.Clip(block[len(block)-len(c):]))
		}
	}
	names := names{outer: slices.Clone(s.names.outer)}
	f.Replace = func(added []cnf.Clause) {
		names.outer = append(names.outer, s.invent())
		s.fired.factored++
		if s.config.Proof != nil {
			for _, c := range added {
				s.config.Proof.Add(names.external(c))
			}
		}
	}
	f.Factor()
	short := f.Clauses()
	return func(yield func(cnf.Clause) bool) {
		for _, c := range short {
			if !yield(names.external(c)) {
				return
			}
		}
		for c := range s.eachExternal {
			if len(c) > size && !yield(c) {
				return
			}
		}
	}
}
