package presolve

import (
	"github.com/magpie-sat/magpie/solver/internal/presolve/symmetry"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Breaking symmetries drops models, so only a simplifier may do it, and not with a proof.

const (
	maxSymmetryLiterals = 200_000
	symmetryTicks       = 8_000_000
)

// breakSymmetries reads the formula as it was given, since learned clauses have no symmetry.
// It reports whether it has added a clause.
func breakSymmetries(s *store.Store) (cut bool) {
	if s.Config.Proof != nil || s.Formula.Literals() > maxSymmetryLiterals || !s.HasRoom(store.Footprint{PerVariable: 100, PerLiteral: 50}) {
		return false
	}
	for _, given := range symmetry.Cuts(s.Formula, symmetryTicks, s.Spend) {
		if c, ok := s.Internal(given); ok && !s.Inconsistent {
			s.AddAtRoot(append([]lit(nil), c...))
			cut = true
		}
	}
	return cut
}
