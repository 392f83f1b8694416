package fraig

import (
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/tools/gen"
	"github.com/magpie-sat/magpie/solver/internal/gates"
	"github.com/magpie-sat/magpie/solver/internal/store"
	"github.com/magpie-sat/magpie/solver/internal/storetest"
)

func TestAChainOfOrGatesIsAGoalInTheOrderOfItsSteps(t *testing.T) {
	const steps = 12
	given := gen.MustFormula(gen.BMC{Width: 4, Steps: steps})
	mirror := func(c cnf.Clause) (mirrored cnf.Clause) {
		for _, l := range c {
			mirrored = append(mirrored, l.Not().On(cnf.Var(given.Vars()-1)-l.Var()))
		}
		return mirrored
	}
	var b cnf.Builder
	for c := range given.Clauses() {
		b.Add(mirror(c))
	}
	goalOf := func(f *cnf.Formula, known cnf.Clause) (cases cnf.Clause) {
		storetest.Alone(f, engine.Config{}, func(s *store.Store) {
			s.SetGoal(known)
			circuit, literals := orient(s, gates.Find(s), s.Tables)
			refineGoal(s, &circuit, literals, s.Tables)
			cases = s.Goal
		})
		return cases
	}
	cases := goalOf(given, nil)
	if len(cases) < steps-2 || !slices.IsSorted(cases) {
		t.Fatalf("got %v", cases)
	}
	mirrored, want := b.Build(0), mirror(cases)
	for _, known := range []cnf.Clause{nil, slices.Sorted(slices.Values(want))} {
		if got := goalOf(mirrored, known); !slices.Equal(got, want) {
			t.Errorf("from %v: got %v, want %v", known, got, want)
		}
	}
}
