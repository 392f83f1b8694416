package actors

import (
	"cmp"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/master"
	"github.com/magpie-sat/magpie/actors/internal/sim"
	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// simplifiable returns a formula with symmetries, beside a needle on further
// variables. As long as those are kept, the simplifier seldom finds the answer itself.
func simplifiable(random *rand.Rand) (f *cnf.Formula, keep []cnf.Var) {
	f = oracle.Symmetric(random)
	const needleVars = 6
	var b cnf.Builder
	for c := range f.Clauses() {
		b.Add(c)
	}
	for c := range oracle.Needle(random, needleVars, random.IntN(4) > 0).Clauses() {
		var moved cnf.Clause
		for _, l := range c {
			moved = append(moved, l.On(l.Var()+cnf.Var(f.Vars())))
		}
		b.Add(moved)
	}
	for v := range needleVars {
		keep = append(keep, cnf.Var(f.Vars()+v))
	}
	return b.Build(f.Vars() + needleVars), keep
}

// slowSearch keeps a worker from deciding a tiny formula before the simplifier has got anywhere.
type slowSearch struct {
	engine.Engine
	pause  engine.Ticks
	slices engine.Ticks
}

func (e *slowSearch) Run(limit engine.Limit) engine.Status {
	e.slices++
	limit.Conflicts = 1
	return e.Engine.Run(limit)
}

func (e *slowSearch) Stats() engine.Stats {
	stats := e.Engine.Stats()
	stats.Ticks += e.slices * e.pause
	return stats
}

func faultyProvisionalRun(seed uint64) (runconfig.Config, sim.World) {
	random := rand.New(rand.NewPCG(seed, 4))
	f, keep := simplifiable(random)
	pause := engine.Ticks(500) << random.IntN(10)
	config := tiny(f, named("portfolio"), func(f *cnf.Formula, c engine.Config) engine.Engine {
		return &slowSearch{Engine: solver.Builtin().CDCL(f, c), pause: pause}
	}, 1+random.IntN(5))
	config.Seed, config.Eager, config.Provisional, config.SpareCores = seed, true, true, random.IntN(2)
	config.Simplification = solver.Builtin().Simplify(f, engine.Plan{Accompanied: config.Workers > 1, Reason: true, Keep: keep, Cores: config.Workers + config.SpareCores})
	world := badNetwork(seed, 0.2*random.Float64())
	world.Tick, world.MaxDelay = time.Microsecond<<random.IntN(10), time.Millisecond<<random.IntN(10)
	world.Kills, world.MaxKills = 0.05*random.Float64(), random.IntN(2*master.MaxFailures)
	return config, world
}

// Invariant 3: whatever leaves a worker on the input follows from the input, although the
// simplifier beside it drops models. The next generation then gives the input's answer.
func TestNothingTravelsBackFromTheSimplifier(t *testing.T) {
	var carried, dropped, restarted int
	seeds := faultSeeds(1)
	for _, seed := range seeds {
		config, world := faultyProvisionalRun(seed)
		models, steps := oracle.Enumerate(config.Formula), proveIf(seed%3 == 0, &config)
		requireImplied := func(clauses cnf.Batch) {
			for _, c := range clauses.All() {
				if !models.Implies(c) {
					t.Fatalf("seed %d: %v does not follow from the input", seed, c)
				}
			}
		}
		s := newSimulator(&config, world)
		s.observe(func(_, _ actor.Address, m messages.Message) {
			if offer, ok := m.(*messages.Offer); ok {
				requireImplied(offer.Clauses)
			}
		})
		outcome := s.mustRun(t)
		requireImplied(outcome.Checkpoint.Clauses)
		if outcome.Superseded {
			var found engine.Simplified
			if outcome.Simplifier != nil {
				found = config.Simplification.Result(int(outcome.Simplifier.Incarnation))
				restarted += min(int(outcome.Simplifier.Incarnation), 1)
			}
			next := nextGeneration(t, config, outcome.Checkpoint, found, steps)
			if found.DroppedModels {
				dropped++
			}
			if found.Reduction != nil && len(next.Resume.Clauses) > 0 {
				carried++
			}
			outcome = newSimulator(&next, badNetwork(seed, 0.1)).mustRun(t)
		}
		if outcome.Answer != answerOf(models.Count(nil) > 0) {
			t.Fatalf("seed %d: got %v", seed, outcome.Answer)
		}
		if steps != nil && outcome.Answer == messages.Unsatisfiable {
			steps.require(t, seed)
		}
	}
	t.Logf("%d runs carried clauses over, %d dropped models, and %d had a restarted simplifier", carried, dropped, restarted)
	if len(seeds) > 100 && min(carried, dropped, restarted) == 0 {
		t.Error("the runs were too easy")
	}
}

// nextGeneration returns the run on the reduction, or on the input if the simplifier gave up.
func nextGeneration(t *testing.T, first runconfig.Config, saved *messages.Checkpoint, found engine.Simplified, steps *testProof) runconfig.Config {
	t.Helper()
	next := tiny(first.Formula, named("portfolio"), solver.Builtin().CDCL, first.Workers)
	next.Resume = saved
	if r := found.Reduction; r != nil {
		next.Formula, next.Reduction, next.Simplified = r.Formula, r, true
		next.Resume = checkpoint.NewCarrier(saved, nil).To(r)
		if steps != nil && found.DroppedModels {
			next.Resume.Clauses = nil
		}
	}
	if steps != nil {
		_, err := first.Proof.Flush()
		if err := cmp.Or(err, steps.begin(&next)); err != nil {
			t.Fatal(err)
		}
	}
	return next
}
