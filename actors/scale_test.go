package actors

import (
	"flag"
	"fmt"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/sim"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/tools/gen"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

var (
	scaleVars = flag.Int("vars", 330, "variables of BenchmarkScale's random 3-SAT formula")
	scaleTick = flag.Duration("tick", 10*time.Nanosecond, "what a tick takes in BenchmarkScale; 0 for the calibrated costs")
)

// BenchmarkScale simulates dpll workers. Efficiency is the time of one worker, which
// runs first, over that of all of them together.
func BenchmarkScale(b *testing.B) {
	config := tiny(gen.MustFormula(gen.Random{Vars: *scaleVars, Clauses: *scaleVars * 426 / 100, K: 3, Seed: *firstSeed}), named("steal"), solver.Builtin().DPLL, 1)
	config.Slice = 0
	world := sim.Cluster()
	world.Tick = *scaleTick
	var alone time.Duration
	for _, run := range []struct {
		strategy runconfig.Strategy
		victims  string
		workers  int
	}{
		{named("steal"), "load", 1}, {named("steal"), "load", 16}, {named("master"), "none", 16},
		{named("steal"), "load", 64}, {named("steal"), "random", 64}, {named("master"), "none", 64}, {named("steal"), "load", 256}, {named("steal"), "load", 1024},
	} {
		b.Run(fmt.Sprint(run.strategy.Name, "-", run.victims, "-", run.workers), func(b *testing.B) {
			config.Strategy, config.Workers, config.RandomVictims = run.strategy, run.workers, run.victims == "random"
			for b.Loop() {
				outcome, err := sim.Run(b.Context(), config, world, newActors)
				if err != nil || outcome.Answer != messages.Unsatisfiable {
					b.Fatalf("error %v; choose a -seed whose formula has no model", err)
				}
				elapsed := outcome.Elapsed
				if run.workers == 1 {
					alone = elapsed
				}
				var waited time.Duration
				for _, w := range outcome.Workers {
					waited += w.Counters.Waited
				}
				all := elapsed.Seconds() * float64(run.workers)
				b.ReportMetric(elapsed.Seconds(), "simulated-s")
				b.ReportMetric(100*alone.Seconds()/all, "%efficiency")
				b.ReportMetric(100*waited.Seconds()/all, "%waiting")
				b.ReportMetric(float64(outcome.MasterBytes), "master-bytes")
			}
		})
	}
}
