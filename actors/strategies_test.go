package actors

import (
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	logtest "github.com/sirupsen/logrus/hooks/test"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/master"
	"github.com/magpie-sat/magpie/actors/internal/sim"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

var (
	faultRuns = flag.Uint64("runs", 400, "simulated runs with faults")
	firstSeed = flag.Uint64("seed", 0, "the seed of the first of them, and of BenchmarkScale's formula")
)

// strategies are in the order of their numbers, so that a seed keeps drawing the same one.
var strategies = slices.SortedFunc(slices.Values(master.Strategies()), func(a, b runconfig.Strategy) int {
	return cmp.Compare(a.Number, b.Number)
})

func named(name string) runconfig.Strategy {
	strategy, ok := master.Strategies().Named(name)
	if !ok {
		panic("there is no strategy " + name)
	}
	return strategy
}

var (
	engineNames = []string{"cdcl", "dpll", "hybrid"}
	engines     = []engine.Factory{solver.Builtin().CDCL, solver.Builtin().DPLL, solver.Builtin().Hybrid(0)}
)

// tiny returns a run of eager engines, in slices so short that a tiny formula is split.
func tiny(f *cnf.Formula, strategy runconfig.Strategy, newEngine engine.Factory, workers int) runconfig.Config {
	log, _ := logtest.NewNullLogger()
	return runconfig.Config{
		Formula: f, Workers: workers, Strategy: strategy, Share: true, Slice: 500, Log: log,
		NewEngine: func(f *cnf.Formula, config engine.Config) engine.Engine {
			config.Eager = true
			return newEngine(f, config)
		},
	}
}

func needle(seed uint64, satisfiable bool) *cnf.Formula {
	return oracle.Needle(rand.New(rand.NewPCG(seed, 1)), 14, satisfiable)
}

func answerOf(satisfiable bool) messages.Answer {
	if satisfiable {
		return messages.Satisfiable
	}
	return messages.Unsatisfiable
}

// requireSound also fails on a restart, since supervision would hide an engine's fault.
func requireSound(t *testing.T, config runconfig.Config, satisfiable bool) {
	t.Helper()
	if !satisfiable {
		defer prove(&config, nil).require(t, "a real run")
	}
	for _, w := range mustRun(t, config, answerOf(satisfiable)).Workers {
		if w.From.Incarnation > 0 {
			t.Fatalf("a worker failed: %s", w.Failure)
		}
	}
}

func forEveryChoice(t *testing.T, test func(t *testing.T, configFor func(*cnf.Formula) runconfig.Config)) {
	for _, strategy := range strategies {
		for engine, engineName := range engineNames {
			for _, workers := range []int{1, 2, 5, 16} {
				t.Run(fmt.Sprint(strategy.Name, "/", engineName, "/", workers), func(t *testing.T) {
					test(t, func(f *cnf.Formula) runconfig.Config { return tiny(f, strategy, engines[engine], workers) })
				})
			}
		}
	}
}

func TestEveryChoiceOnRandomFormulas(t *testing.T) {
	seed := uint64(0)
	forEveryChoice(t, func(t *testing.T, configFor func(*cnf.Formula) runconfig.Config) {
		for _, satisfiable := range []bool{true, false} {
			seed++
			requireSound(t, configFor(needle(seed, satisfiable)), satisfiable)
		}
		mixed := oracle.Mixed(rand.New(rand.NewPCG(seed, 2)), 18)
		requireSound(t, configFor(mixed), oracle.Enumerate(mixed).Count(nil) > 0)
	})
}

func TestEveryChoiceOnThePaperTier(t *testing.T) {
	paths, _ := filepath.Glob("../../shared/bench/paper/*")
	if len(paths) == 0 || testing.Short() {
		t.Skip("the folder shared/bench is not beside the checkout, or -short is set")
	}
	forEveryChoice(t, func(t *testing.T, configFor func(*cnf.Formula) runconfig.Config) {
		for _, path := range paths {
			f, err := dimacs.ReadFile(t.Context(), path, dimacs.Options{})
			if err != nil {
				t.Fatal(err)
			}
			requireSound(t, configFor(f), !strings.HasPrefix(filepath.Base(path), "uuf"))
		}
	})
}

// faultyRun draws everything from the seed. Half of the runs steal, as that has the most to lose.
func faultyRun(seed uint64) (config runconfig.Config, world sim.World, satisfiable bool) {
	random := rand.New(rand.NewPCG(seed, 3))
	strategy := named("steal")
	if random.IntN(2) == 0 {
		strategy = strategies[min(random.IntN(len(strategies)+1), len(strategies)-1)]
	}
	satisfiable = random.IntN(3) > 0
	config = tiny(needle(seed, satisfiable), strategy, engines[random.IntN(len(engines))], 1+random.IntN(9))
	config.Seed, config.RandomVictims, config.Share = seed, random.IntN(2) == 0, random.IntN(4) > 0
	world = badNetwork(seed, 0)
	world.Tick = time.Microsecond << random.IntN(7)
	world.Loss, world.Repeats, world.Delays = 0.3*random.Float64(), 0.3*random.Float64(), 0.3*random.Float64()
	world.MaxDelay = time.Millisecond << random.IntN(13)
	// Enough to retire a worker, but never all of them.
	world.Kills, world.MaxKills = 0.05*random.Float64(), random.IntN(min(config.Workers, 3)*master.MaxFailures)
	return config, world, satisfiable
}

// One seed replays with -run Faults -runs 1 -seed N.
func TestFaultsChangeNoAnswer(t *testing.T) {
	var reissued, steals, failures int64
	seeds := faultSeeds(1)
	for _, seed := range seeds {
		config, world, satisfiable := faultyRun(seed)
		proof := proveIf(!satisfiable || seed%4 == 0, &config)
		s := newSimulator(&config, world)
		// A wrong UNSAT needs a false refutation or a false merge. This finds the first at once.
		models := oracle.Enumerate(config.Formula)
		s.observe(func(_, _ actor.Address, m messages.Message) {
			if report, ok := m.(*messages.Report); ok && config.Strategy.Splits() {
				if slices.ContainsFunc(report.Refuted, func(c messages.Cube) bool { return models.Count(c.Literals) > 0 }) {
					t.Errorf("seed %d: one of %v holds the model", seed, report.Refuted)
				}
			}
		})
		outcome := s.mustRun(t)
		if outcome.Answer != answerOf(satisfiable) || t.Failed() {
			t.Fatalf("seed %d: got %v", seed, outcome.Answer)
		}
		if !satisfiable {
			proof.require(t, seed)
		}
		restarts := 0
		for _, w := range outcome.Workers {
			steals += w.Counters.Steals
			restarts += int(w.From.Incarnation)
		}
		if restarts > s.Kills() {
			t.Fatalf("seed %d: a worker failed by itself: %v", seed, outcome.Workers)
		}
		reissued, failures = reissued+outcome.Reissued, failures+int64(restarts)
	}
	t.Logf("%d runs: %d steals, %d failures, %d cubes reissued", len(seeds), steals, failures, reissued)
	if len(seeds) > 10 && min(reissued, steals, failures) == 0 {
		t.Error("the runs were too easy")
	}
}

func TestASeedReplays(t *testing.T) {
	for seed := range uint64(10) {
		config, world, _ := faultyRun(seed)
		first, _ := sim.Run(t.Context(), config, world, newActors)
		again, _ := sim.Run(t.Context(), config, world, newActors)
		if first == nil || !reflect.DeepEqual(first, again) {
			t.Errorf("seed %d: %v, then %v", seed, first, again)
		}
	}
}

// slow is a faultless world in which a tiny formula takes seconds.
func slow() sim.World {
	world := badNetwork(0, 0)
	world.Tick = 20 * time.Microsecond
	return world
}

func TestOthersTakeOverFromARetiredWorker(t *testing.T) {
	for _, strategy := range strategies {
		for broken := range 4 {
			config := tiny(needle(1, false), strategy, solver.Builtin().CDCL, 4)
			config.NewEngine = func(f *cnf.Formula, c engine.Config) engine.Engine {
				if c.Index == broken {
					panic("broken")
				}
				return solver.Builtin().CDCL(f, c)
			}
			if outcome := newSimulator(&config, slow()).mustRun(t); outcome.Answer != messages.Unsatisfiable {
				t.Errorf("%s without worker %d: got %v", strategy.Name, broken, outcome)
			}
		}
	}
}

func TestTheShapesOfScattering(t *testing.T) {
	for _, test := range []struct {
		strategy              runconfig.Strategy
		workers, parts, trees int
	}{{named("partition"), 7, 7, 1}, {named("safe"), 9, 3, 1}, {named("safe"), 7, 2, 1}, {named("repeated"), 9, 9, 3}, {named("repeated"), 7, 7, 2}} {
		config := tiny(needle(1, false), test.strategy, solver.Builtin().CDCL, test.workers)
		s := newSimulator(&config, slow())
		parts, trees := map[string]bool{}, map[cnf.Var]bool{}
		s.observe(func(_, _ actor.Address, m messages.Message) {
			if orders, ok := m.(*messages.Orders); ok && orders.Grant != nil && len(orders.Grant.Cubes[0].Literals) > 0 {
				cube := orders.Grant.Cubes[0].Literals
				parts[fmt.Sprint(cube)], trees[cube[0].Var()] = true, true
			}
		})
		if s.mustRun(t); len(parts) != test.parts || len(trees) != test.trees {
			t.Errorf("%+v: got %d trees with the parts %v", test, len(trees), parts)
		}
	}
}

func TestClausesAreSharedUnderEveryStrategy(t *testing.T) {
	for _, strategy := range strategies {
		if strategy.Mixes {
			continue // Some of its workers run methods that take no clauses.
		}
		config := tiny(needle(1, false), strategy, solver.Builtin().CDCL, 4)
		for _, w := range newSimulator(&config, slow()).mustRun(t).Workers {
			if w.Counters.Imported == 0 {
				t.Errorf("%s: got %v", strategy.Name, w)
			}
		}
	}
}

func TestTheLimitOnConflictsEndsEveryStrategy(t *testing.T) {
	for seed := range uint64(100) {
		config, world, _ := faultyRun(seed)
		config.Formula, config.Conflicts = needle(seed, false), 1+int64(seed)
		outcome := newSimulator(&config, world).mustRun(t)
		if spent := totalConflicts(outcome); outcome.Answer == messages.Unknown && spent < config.Conflicts {
			t.Errorf("seed %d: stopped after %d of %d conflicts", seed, spent, config.Conflicts)
		}
		if spent := totalConflicts(newSimulator(&config, slow()).mustRun(t)); spent > config.Conflicts+config.Conflicts/4 {
			t.Errorf("seed %d: spent %d of %d conflicts without any fault", seed, spent, config.Conflicts)
		}
	}
}
