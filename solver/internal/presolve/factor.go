package presolve

import (
	"iter"
	"math"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/factor"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// addVariables returns the clauses after bounded variable addition, in the formula's numbering.
// The store itself stays as it was.
func addVariables(s *store.Store, inventor *inventor) iter.Seq[cnf.Clause] {
	numbers := store.Names{Outer: slices.Clip(s.Names.Outer)}
	factored := factor.Of(s, math.MaxInt64, func(added []cnf.Clause) {
		numbers.Outer = append(numbers.Outer, inventor.invent())
		if s.Config.Proof != nil {
			definition := make([]cnf.Clause, len(added))
			for i, c := range added {
				definition[i] = slices.Clone(numbers.External(c))
			}
			s.Config.Proof.Define(definition)
		}
	})
	return func(yield func(cnf.Clause) bool) {
		for _, c := range factored.Added {
			if !yield(numbers.External(c)) {
				return
			}
		}
		for c := range s.EachClause {
			if !factored.Replaces(c) && !yield(numbers.External(c)) {
				return
			}
		}
	}
}
