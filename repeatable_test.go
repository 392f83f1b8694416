package magpie

import (
	"bytes"
	"reflect"
	"sync"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// The runs of each case are each other's load.
func TestDeterministicRunsRepeat(t *testing.T) {
	sat, unsat := generated(gen.Random{Vars: 220, Clauses: 900, K: 3, Seed: 1}), generated(gen.Miter{Bits: 6})
	for name, test := range map[string]struct {
		formula *Formula
		options Options
		want    Answer
	}{
		"auto":      {unsat, Options{Workers: 2, Deterministic: true}, Unsatisfiable},
		"random":    {sat, Options{Workers: 3, Deterministic: true}, Satisfiable},
		"steal":     {sat, Options{Workers: 4, Deterministic: true, Engine: EngineHybrid}, Satisfiable},
		"repeated":  {unsat, Options{Workers: 4, Deterministic: true, Strategy: StrategyRepeated, ScatterTime: 10 * time.Millisecond}, Unsatisfiable},
		"simulated": {unsat, Options{Workers: 4, Simulate: true, Strategy: StrategyMaster}, Unsatisfiable},
	} {
		var results [3]Result
		var proofs [len(results)]bytes.Buffer
		var all sync.WaitGroup
		for i := range results {
			all.Go(func() {
				options := test.options
				options.Proof, options.LRAT = &proofs[i], options.Strategy == StrategyRepeated
				if results[i] = must(Solve(t.Context(), test.formula, options)); !options.Simulate {
					results[i].Elapsed = 0
				}
			})
		}
		all.Wait()
		for i, result := range results {
			if result.Answer != test.want || !reflect.DeepEqual(result, results[0]) || !bytes.Equal(proofs[i].Bytes(), proofs[0].Bytes()) {
				t.Errorf("%s: got %+v, and %+v", name, results[0], result)
			}
		}
	}
}

func TestDeterminismRefusesWhatGoesByTheClock(t *testing.T) {
	for _, options := range []Options{{Cluster: &Cluster{Listen: "127.0.0.1:7000"}}, {Command: []string{"go"}}} {
		must(options.Resolve())
		options.Deterministic = true
		if _, err := options.Resolve(); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
}
