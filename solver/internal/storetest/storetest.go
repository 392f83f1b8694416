// Package storetest runs a single technique on small formulas, and checks it against brute force.
package storetest

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Rounds scales the number of formulas in each test.
var Rounds = flag.Int("rounds", 1500, "seeded formulas for each property")

var families = []func(*rand.Rand) *cnf.Formula{
	oracle.Parities, oracle.Pigeons, oracle.Twins,
	func(random *rand.Rand) *cnf.Formula { return oracle.Mixed(random, 5+random.IntN(12)) },
}

// ForFamilies runs a property on structured formulas with eager configurations. Every other
// one has a checker for its proof.
func ForFamilies(t *testing.T, property func(f *cnf.Formula, config engine.Config)) {
	t.Helper()
	for seed := range uint64(*Rounds / 4) {
		f := families[seed%4](rand.New(rand.NewPCG(seed, 7)))
		config, checker := engine.Config{Seed: seed, Eager: true}, oracle.NewChecker(f)
		if seed/4%2 == 0 {
			config.Proof = checker
		}
		property(f, config)
		if checker.Err() != nil {
			t.Error(checker.Err())
		}
		if t.Failed() {
			t.Fatalf("failed with seed %d", seed)
		}
	}
}

// Alone runs a technique on the formula as it was loaded. It returns all clauses and units of the store after that.
func Alone(f *cnf.Formula, config engine.Config, technique func(*store.Store)) (derived []cnf.Clause) {
	s := store.New(f, config)
	defer s.Close()
	s.Slices.EndTicks, s.Slices.EndConflicts = math.MaxInt64, math.MaxInt64
	s.AtRoot(engine.Load, s.Load)
	s.AtRoot(engine.Probe, func() { technique(s) })
	if s.Inconsistent {
		return []cnf.Clause{nil}
	}
	for c := range s.EachExternal {
		derived = append(derived, slices.Clone(c))
	}
	for outer := range cnf.Var(f.Vars()) {
		if s.Names.IsEliminated(outer.Pos()) {
			continue
		}
		if _, value := s.LookUp(outer.Pos()); value != store.Unassigned {
			derived = append(derived, cnf.Clause{outer.Lit(value == store.True)})
		}
	}
	return derived
}

// RequireImplied runs a technique on all families. The technique reports whether it has
// achieved something, which it must for some formulas. All that it leaves must follow from the formula.
func RequireImplied(t *testing.T, technique func(*store.Store) (fired bool)) {
	t.Helper()
	firings := 0
	ForFamilies(t, func(f *cnf.Formula, config engine.Config) {
		fired := false
		derived := Alone(f, config, func(s *store.Store) { fired = technique(s) })
		if !fired {
			return
		}
		firings++
		models := oracle.Enumerate(f)
		if i := slices.IndexFunc(derived, func(c cnf.Clause) bool { return !models.Implies(c) }); i >= 0 {
			t.Errorf("%v does not follow", derived[i])
		}
	})
	if firings < max(*Rounds/300, 1) {
		t.Errorf("it fired on %d formulas", firings)
	}
}
