package presolve

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/crew"
	"github.com/magpie-sat/magpie/solver/internal/presolve/symmetry"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Breaking symmetries drops models, so only a simplifier may do it, and not with a proof.

const (
	maxSymmetryLiterals = 200_000
	symmetryTicks       = 8_000_000
)

// symmetrySearch reads the formula as it was given, since learned clauses have no symmetry. So
// it needs nothing of the other steps, and can run beside them.
type symmetrySearch struct {
	crew.Task
	cuts []cnf.Clause
}

// searchSymmetries returns nil if the formula or the run does not allow that.
func searchSymmetries(s *store.Store, c *crew.Crew) *symmetrySearch {
	if s.Config.Proof != nil || s.Formula.Literals() > maxSymmetryLiterals || !s.HasRoom(store.Footprint{PerVariable: 100, PerLiteral: 50}) {
		return nil
	}
	search, f := &symmetrySearch{Task: crew.Task{Meter: &store.Meter{}}}, s.Formula
	c.Start(&search.Task, func() { search.cuts = symmetry.Cuts(f, symmetryTicks, search.Meter.Spend) })
	return search
}

// breakSymmetries reports whether it has added a clause. The store must not have dropped a model before.
func breakSymmetries(s *store.Store, cuts []cnf.Clause) (cut bool) {
	for _, given := range cuts {
		if c, ok := s.Internal(given); ok && !s.Inconsistent {
			s.AddAtRoot(slices.Clone(c))
			cut = true
		}
	}
	return cut
}
