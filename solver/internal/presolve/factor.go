package presolve

import (
	"iter"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/presolve/factor"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

const (
	factorFloor     = 500_000
	factorPerClause = 100
	// In a larger formula only the binary clauses are worth it.
	smallFactorClauses = 10_000
	maxFactorClauses   = 1_000_000
)

// addVariables returns the clauses after bounded variable addition, in the formula's numbering.
// The store itself stays as it was.
func addVariables(s *store.Store, inventor *inventor) iter.Seq[cnf.Clause] {
	if s.Irredundant > maxFactorClauses || !s.HasRoom(store.Footprint{PerVariable: 80, PerClause: 100}) {
		return s.EachExternal
	}
	f := factor.New(len(s.Vars))
	f.Allowed, f.Spend = factorFloor, s.Spend
	if s.Config.Eager {
		f.LeastSaving = 1
	}
	size := 2
	if s.Irredundant <= smallFactorClauses {
		size = 4
	}
	var block []lit
	for c := range s.EachClause {
		if len(c) <= size {
			if cap(block)-len(block) < len(c) {
				block = make([]lit, 0, 1<<12)
			}
			block = append(block, c...)
			f.Allowed += factorPerClause
			f.Add(slices.Clip(block[len(block)-len(c):]))
		}
	}
	numbers := store.Names{Outer: slices.Clone(s.Names.Outer)}
	f.Replace = func(added []cnf.Clause) {
		numbers.Outer = append(numbers.Outer, inventor.invent())
		if s.Config.Proof != nil {
			for _, c := range added {
				s.Config.Proof.Add(numbers.External(c))
			}
		}
	}
	f.Factor()
	short := f.Clauses()
	return func(yield func(cnf.Clause) bool) {
		for _, c := range short {
			if !yield(numbers.External(c)) {
				return
			}
		}
		for c := range s.EachExternal {
			if len(c) > size && !yield(c) {
				return
			}
		}
	}
}
