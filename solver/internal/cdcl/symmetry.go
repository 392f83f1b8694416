package cdcl

import "github.com/magpie-sat/magpie/solver/internal/symmetry"

// Breaking symmetries drops models, so only a simplifier may do it, and not with a proof.

const (
	maxSymmetryLiterals = 200_000
	symmetryTicks       = 8_000_000
)

// breakSymmetries reads the formula as it was given, since learned clauses have no symmetry.
func (s *Solver) breakSymmetries() {
	if s.config.Proof != nil || s.formula.Literals() > maxSymmetryLiterals || !s.hasRoom(footprint{perVariable: 100, perLiteral: 50}) {
		return
	}
	for _, cut := range symmetry.Cuts(s.formula, symmetryTicks, s.spend) {
		if c, ok := s.internal(cut); ok && !s.inconsistent {
			s.addAtRoot(append([]lit(nil), c...))
			s.fired.cuts++
		}
	}
}
