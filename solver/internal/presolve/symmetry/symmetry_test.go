package symmetry

import (
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

func cutsOf(f *cnf.Formula) []cnf.Clause {
	cuts, _ := Cuts(f, 1e7, func(engine.Ticks) {})
	return cuts
}

func TestCutsLeaveOneWayToSeatAsManyPigeonsAsHoles(t *testing.T) {
	f := gen.MustFormula(gen.Pigeonhole{Pigeons: 4, Holes: 4})
	before, after := oracle.Enumerate(f).Count(nil), oracle.Enumerate(oracle.With(f, cutsOf(f))).Count(nil)
	if before != 24 || after != 1 {
		t.Errorf("%d of %d models are left", after, before)
	}
}

// Colour refinement cannot tell a ring of six from two rings of three, so each guess must be checked.
func TestLiteralsThatOnlyLookAlikeAreNotSwapped(t *testing.T) {
	var b cnf.Builder
	for _, ring := range [][]cnf.Var{{0, 1, 2, 3, 4, 5}, {6, 7, 8}, {9, 10, 11}} {
		for i, v := range ring {
			b.Add(cnf.Clause{v.Neg(), ring[(i+1)%len(ring)].Neg()})
		}
	}
	cuts := cutsOf(b.Build(0))
	if len(cuts) == 0 || slices.ContainsFunc(cuts, func(c cnf.Clause) bool { return (c[0].Var() < 6) != (c[1].Var() < 6) }) {
		t.Errorf("got %v", cuts)
	}
}
