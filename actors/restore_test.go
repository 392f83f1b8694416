package actors

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/sim"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/tools/gen"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// A cube from another worker may have a variable that this one has eliminated. The
// formulas of the other tests are too dense for that.
func TestCubesRestoreEliminatedVariablesUnderEverySplittingStrategy(t *testing.T) {
	for _, strategy := range []runconfig.Strategy{named("master"), named("steal"), named("partition"), named("safe"), named("repeated")} {
		restores := 0
		for seed := range *faultRuns / 20 {
			random, satisfiable := rand.New(rand.NewPCG(seed, 4)), seed%2 == 0
			bits := 4
			if satisfiable || strategy.Name == "safe" { // A smaller one is over before the cubes go out.
				bits = 5
			}
			formula := gen.MustFormula(gen.Miter{Bits: bits, Sat: satisfiable, Seed: seed})
			config := tiny(formula, strategy, func(f *cnf.Formula, c engine.Config) engine.Engine {
				// Engines that eliminate alike would never split on what another has eliminated.
				// So only every other one eliminates, and does so before it gets its first cube.
				c.Eager = c.Index%2 == 1
				eliminated := false
				c.OnPhase = func(phase engine.Phase) {
					eliminated = eliminated || phase == "eliminate"
					if eliminated && phase == "restore" {
						restores++
					}
				}
				made := solver.Builtin().CDCL(f, c)
				for status := engine.Unknown; c.Eager && !eliminated && status == engine.Unknown; {
					status = made.Run(engine.Limit{Ticks: 1000})
				}
				return made
			}, 4+random.IntN(6))
			config.Share = seed%4 == 0
			config.Seed, config.ScatterTime = seed, time.Duration(5+random.IntN(30))*time.Millisecond
			var proof *testProof
			if !satisfiable {
				proof = proveAs(proofModes[seed%3], &config, nil) // These allow new variables, which a cube restores too.
			}
			world := sim.Cluster()
			world.Tick = time.Microsecond // The search must be long beside a message.
			outcome := newSimulator(&config, world).mustRun(t)
			failed := slices.ContainsFunc(outcome.Workers, func(w messages.Summary) bool { return w.From.Incarnation > 0 })
			if outcome.Answer != answerOf(satisfiable) || failed {
				t.Fatalf("%s, seed %d: got %v", strategy.Name, seed, outcome)
			}
			if !satisfiable {
				proof.require(t, seed)
			}
		}
		t.Logf("%s: %d restores", strategy.Name, restores)
		if restores < int(*faultRuns/20) {
			t.Errorf("%s restored only %d times", strategy.Name, restores)
		}
	}
}
