package presolve

import (
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/store"
	"github.com/magpie-sat/magpie/solver/internal/storetest"
)

// steps is like an unrolled circuit: within a step clauses reach far back, and only the last so many variables are used by the next.
func steps(count, width, carried int) *cnf.Formula {
	var b cnf.Builder
	for v := range cnf.Var(count * width) {
		offset := int(v) % width
		if offset >= 2 {
			b.Add(cnf.Clause{v.Pos(), (v - 1).Neg(), (v - cnf.Var(offset/2+1)).Pos()})
		}
		if int(v) >= width && offset < carried {
			b.Add(cnf.Clause{v.Pos(), (v - cnf.Var(carried)).Neg()})
		}
	}
	return b.Build(count * width)
}

func partitionOf(f *cnf.Formula, fewest, most, cores int) (parts, shared int) {
	storetest.Alone(f, engine.Config{}, func(s *store.Store) {
		p := newSurvey(s, storedClauses(s)).bestPartition(fewest, most, cores)
		if p == nil {
			return
		}
		parts, shared = p.parts(), p.countShared()
	})
	return parts, shared
}

func TestRangesEndWhereFewVariablesReachAcross(t *testing.T) {
	// Equal ranges would end in the middle of steps.
	if parts, shared := partitionOf(steps(25, 200, 1), 3, 3, 3); parts != 3 || shared != 2 {
		t.Errorf("%d parts share %d variables", parts, shared)
	}
}

func TestAFormulaWithMoreSharedVariablesGetsFewerParts(t *testing.T) {
	loose, _ := partitionOf(steps(64, 200, 1), 2, 32, 16)
	tight, _ := partitionOf(steps(64, 200, 100), 2, 32, 16)
	if loose < 16 || tight < 2 || tight > 8 {
		t.Errorf("%d parts of the loose formula, and %d of the tight one", loose, tight)
	}
}
