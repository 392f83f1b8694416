package inprocess

import (
	"math/rand/v2"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/solver/internal/store"
	"github.com/magpie-sat/magpie/solver/internal/storetest"
)

// The learned clauses imply many of the formula's, and are not among those that are left.
func TestVivificationDropsOnlyWhatTheOtherClausesImply(t *testing.T) {
	var dropped int64
	for seed := range uint64(*storetest.Rounds / 3) {
		random := rand.New(rand.NewPCG(seed, 3))
		f := oracle.Mixed(random, 6+random.IntN(5))
		models := oracle.Enumerate(f)
		left := storetest.Alone(f, engine.Config{Seed: seed}, func(s *store.Store) {
			for range 300 {
				given := cnf.Clause(oracle.Cube(random, f, 4))
				if c, ok := s.Internal(given); ok && len(c) > 2 && models.Implies(given) {
					s.AddLearned(c, 1, store.MaxLife)
				}
			}
			v := &vivification{store: s}
			v.vivify()
			dropped += v.dropped
		})
		var b cnf.Builder
		for _, c := range left {
			b.Add(c)
		}
		for v := range cnf.Var(f.Vars()) {
			b.Add(cnf.Clause{v.Pos(), v.Neg()})
		}
		if got, want := oracle.Enumerate(b.Build(0)).Count(nil), models.Count(nil); got != want {
			t.Fatalf("seed %d: %d models are left of %d", seed, got, want)
		}
	}
	if dropped == 0 {
		t.Error("it never fired")
	}
}
