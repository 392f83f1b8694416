package cdcl

import (
	"math/rand/v2"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/solver/internal/goal"
)

// The goals are random, and so mostly wrong. The cubes release their variables for elimination.
func TestAnyGoalKeepsTheAnswer(t *testing.T) {
	var chosen int64
	forSeeds(t, 14, func(random *rand.Rand, given *cnf.Formula, config engine.Config) {
		cases := cnf.Clause(oracle.Cube(random, given, 8))
		if len(cases) < 2 {
			return
		}
		f := oracle.With(given, []cnf.Clause{goal.Mark(cases)})
		checker, models := oracle.NewChecker(f), oracle.Enumerate(f)
		config.Simplified, config.Proof = true, checker
		s := New(f, config)
		defer s.Close()
		for _, cube := range []cnf.Cube{oracle.Cube(random, f, 3), nil} {
			s.Assume(cube)
			requireAnswer(t, s, s.Run(unlimited), cube, models)
		}
		if checker.Err() != nil || checker.Refuted() != (models.Count(nil) == 0) {
			t.Errorf("the proof refutes: %v; its error is %v", checker.Refuted(), checker.Err())
		}
		chosen += s.search.decider.cases.chosen
	})
	if chosen == 0 {
		t.Error("no case was ever chosen")
	}
}

func TestACaseThatTakesTooLongIsLeftAndTakenUpAgain(t *testing.T) {
	s := New(new(cnf.Builder).Build(0), engine.Config{Simplified: true})
	defer s.Close()
	for _, test := range []struct {
		stable bool
		spent  int64
		want   bool
	}{
		{false, focusedPatience, true}, {false, focusedPatience + 1, false},
		{true, stablePatience - 1, true}, {true, stablePatience, false}, {true, 2 * stablePatience, true},
	} {
		s.store.Order.Stable, s.store.Stats.Conflicts = test.stable, opening+test.spent
		if got := s.search.decider.cases.patient(); got != test.want {
			t.Errorf("%+v: got %v", test, got)
		}
	}
}
