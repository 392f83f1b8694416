package actors

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/gen"
	"github.com/magpie-sat/magpie/internal/messages"
	"github.com/magpie-sat/magpie/internal/solver"
)

// A cube from another worker may have a variable that this one has eliminated. The
// formulas of the other tests are too dense for that.
func TestCubesRestoreEliminatedVariablesUnderEverySplittingStrategy(t *testing.T) {
	for _, strategy := range []Strategy{Master, Steal, Partition, Safe, Repeated} {
		restores := 0
		for seed := range *faultRuns / 20 {
			random, satisfiable := rand.New(rand.NewPCG(seed, 4)), seed%2 == 0
			formula := gen.MustFormula(gen.Miter{Bits: 4 + int(seed+1)%2*2, Sat: satisfiable, Seed: seed})
			config := tiny(formula, strategy, func(f *cnf.Formula, c solver.Config) solver.Engine {
				eliminated := false
				c.OnPhase = func(phase solver.Phase) {
					if eliminated = eliminated || phase == "eliminate"; eliminated && phase == "restore" {
						restores++
					}
				}
				return []solver.Factory{solver.NewCDCL, solver.Hybrid(0)}[seed/2%2](f, c)
			}, 4+random.IntN(6))
			config.Seed, config.ScatterTime = seed, 0
			proof := proveIf(!satisfiable, &config)
			outcome := newSimulator(&config, Cluster()).mustRun(t)
			failed := slices.ContainsFunc(outcome.Workers, func(w messages.Summary) bool { return w.From.Incarnation > 0 })
			if outcome.Answer != answerOf(satisfiable) || failed {
				t.Fatalf("%s, seed %d: got %v", strategyNames[strategy], seed, outcome)
			}
			if !satisfiable {
				proof.require(t, seed)
			}
		}
		t.Logf("%s: %d restores", strategyNames[strategy], restores)
		if restores < int(*faultRuns/20) {
			t.Errorf("%s restored only %d times", strategyNames[strategy], restores)
		}
	}
}
