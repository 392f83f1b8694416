package presolve

import (
	"math/rand/v2"
	"testing"

	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/solver/internal/store"
	"github.com/magpie-sat/magpie/solver/internal/storetest"
)

func TestGaussFiresAndDerivesOnlyWhatFollows(t *testing.T) {
	storetest.RequireImplied(t, func(s *store.Store) bool {
		added, _ := gauss{s, &inventor{}}.solve()
		return added > 0
	})
}

func TestProjectionFiresAndKeepsEveryModel(t *testing.T) {
	fired := 0
	for seed := range uint64(*storetest.Rounds / 10) {
		f := oracle.NoisyParities(rand.New(rand.NewPCG(seed, 9)))
		config, checker := engine.Config{Seed: seed, Eager: true}, oracle.NewChecker(f)
		if seed%8 == 0 {
			config.Proof = checker
		}
		storetest.Alone(f, config, func(s *store.Store) {
			p := &simplifier{store: s, inventor: &inventor{}}
			p.projection = p.gauss().project(nil)
			if p.projection != nil {
				fired++
				requireReduction(t, p.extract(), seed)
			}
		})
		if checker.Err() != nil || t.Failed() {
			t.Fatalf("seed %d: %v", seed, checker.Err())
		}
	}
	if fired < *storetest.Rounds/100 {
		t.Errorf("it fired %d times", fired)
	}
}
