package cdcl

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
)

func TestAddedVariablesKeepTheAnswerAndStayPrivate(t *testing.T) {
	var added int64
	for seed := range uint64(*rounds / 3) {
		f := oracle.Pigeons(rand.New(rand.NewPCG(seed, 0)))
		config := engine.Config{Seed: seed, Share: true, Eager: true, Unbound: true, Simplified: true}
		checker := oracle.NewChecker(f)
		if seed%8 == 0 {
			config.Proof = checker
		}
		s, status := New(f, config), engine.Unknown
		var left cnf.Batch
		for status == engine.Unknown {
			status = s.Run(engine.Limit{Ticks: math.MaxInt64, Conflicts: 3})
			snapshot, _ := s.Snapshot()
			left = slices.Concat(left, s.Export(), snapshot.Clauses)
		}
		own := s.search.inprocessor.Successes()[engine.Factor]
		if own > 0 {
			models := oracle.Enumerate(f)
			requireAnswer(t, s, status, nil, models)
			for _, c := range left.All() {
				if int(slices.Max(c).Var()) >= f.Vars() || !models.Implies(c) {
					t.Errorf("%v has left the engine", c)
				}
			}
		}
		s.Close()
		if t.Failed() || checker.Err() != nil || config.Proof != nil && own > 0 {
			t.Fatalf("seed %d: %d variables were added, and the proof's error is %v", seed, own, checker.Err())
		}
		added += own
	}
	if added == 0 {
		t.Error("it never fired")
	}
}
