package presolve

import (
	"math/rand/v2"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/solver/internal/presolve/symmetry"
	"github.com/magpie-sat/magpie/solver/internal/store"
	"github.com/magpie-sat/magpie/solver/internal/storetest"
)

func TestSymmetryCutsFireAndLeaveAModel(t *testing.T) {
	fired := 0
	for seed := range uint64(*storetest.Rounds / 2) {
		f, cut := oracle.Symmetric(rand.New(rand.NewPCG(seed, 10))), false
		derived := storetest.Alone(f, engine.Config{}, func(s *store.Store) {
			cuts, _ := symmetry.Cuts(f, symmetryTicks, s.Spend)
			cut = breakSymmetries(s, cuts)
		})
		before, after := oracle.Enumerate(f).Count(nil), oracle.Enumerate(oracle.With(f, derived)).Count(nil)
		if before > 0 && after == 0 || !cut && after < before {
			t.Fatalf("seed %d: %d of %d models are left; it reports a cut: %v", seed, after, before, cut)
		}
		if after < before {
			fired++
		}
	}
	if fired < *storetest.Rounds/20 {
		t.Errorf("it dropped models of %d formulas", fired)
	}
}

func TestTheProofHasTheCutsAndTheFormulaOverTheCopies(t *testing.T) {
	fired := 0
	for seed := range uint64(*storetest.Rounds / 10) {
		f := oracle.Symmetric(rand.New(rand.NewPCG(seed, 10)))
		checker := oracle.NewChecker(f)
		var broken *brokenCopy
		storetest.Alone(f, engine.Config{Proof: checker}, func(s *store.Store) {
			_, chain := symmetry.Cuts(f, symmetryTicks, s.Spend)
			broken = proveCuts(s, chain, &inventor{})
		})
		if broken == nil {
			continue // Propagation refutes it.
		}
		renamed := cnf.RenamedProof{To: checker, Rename: broken.inProof}
		for c := range f.And(broken.cuts) {
			renamed.Add(c, nil)
		}
		if checker.Err() != nil {
			t.Fatalf("seed %d: %v", seed, checker.Err())
		}
		if oracle.Enumerate(oracle.With(f, broken.cuts)).Count(nil) < oracle.Enumerate(f).Count(nil) {
			fired++
		}
	}
	if fired < *storetest.Rounds/100 {
		t.Errorf("it dropped models of %d formulas", fired)
	}
}
