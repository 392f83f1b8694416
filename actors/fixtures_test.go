package actors

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/sirupsen/logrus"
	logtest "github.com/sirupsen/logrus/hooks/test"
	"go.uber.org/goleak"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/sim"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// allTrue returns a formula whose one model makes every variable true.
func allTrue(vars int) *cnf.Formula {
	var b cnf.Builder
	for v := range cnf.Var(vars) {
		b.Add(cnf.Clause{v.Pos()})
	}
	return b.Build(vars)
}

// fake is an engine for allTrue. It spends 10 conflicts a slice and exports a
// unit after each, and then claims what it was told to.
type fake struct {
	formula *cnf.Formula
	config  engine.Config
	open    *atomic.Int64

	claim    engine.Status
	after    int64 // slices
	badModel bool
	core     cnf.Cube
	onCall   func(method string)

	slices   int64
	stats    engine.Stats
	imported cnf.Batch
}

func (f *fake) call(method string) {
	if f.onCall != nil {
		f.onCall(method)
	}
}

func (f *fake) panicIn(target string) {
	f.onCall = func(method string) {
		if method == target {
			panic("fault in " + target)
		}
	}
}

// panicAfter makes the engine fail once it has run so many slices.
func (f *fake) panicAfter(slices int64) {
	f.onCall = func(method string) {
		if method == "Run" && f.slices == slices {
			panic("fault in Run")
		}
	}
}

func (f *fake) Assume(cnf.Cube) { f.call("Assume") }

func (f *fake) Define(cnf.Definitions) {}

func (f *fake) Branch(bool) (engine.Branch, bool) { return engine.Branch{}, false }

func (f *fake) Snapshot() (engine.Snapshot, bool) { f.call("Snapshot"); return engine.Snapshot{}, true }

func (f *fake) Shed() {}

func (f *fake) Run(limit engine.Limit) engine.Status {
	f.call("Run")
	f.slices++
	conflicts := int64(10)
	if limit.Conflicts > 0 {
		conflicts = min(conflicts, limit.Conflicts)
	}
	f.stats.Conflicts += conflicts
	f.stats.Ticks += limit.Ticks
	if f.slices > f.after {
		return f.claim
	}
	return engine.Unknown
}

func (f *fake) Model() cnf.Model {
	f.call("Model")
	model := make(cnf.Model, f.formula.Vars())
	for v := range model {
		model[v] = true
	}
	model[len(model)-1] = !f.badModel
	return model
}

func (f *fake) Core() cnf.Cube { f.call("Core"); return f.core }

func (f *fake) Import(clauses cnf.Batch) {
	f.call("Import")
	f.imported = append(f.imported, clauses...)
}

func (f *fake) Export() cnf.Batch {
	f.call("Export")
	v := cnf.Var(f.slices*int64(f.config.Peers) + int64(f.config.Index))
	return cnf.Batch{}.Append(1, cnf.Clause{v.Pos()})
}

func (f *fake) Stats() engine.Stats { f.call("Stats"); return f.stats }

func (f *fake) Close() { f.open.Add(-1); f.call("Close") }

// fixture is a run on fakes, which fails the test if one is left open.
type fixture struct {
	runconfig.Config
	logs *logtest.Hook
}

// newFixture calls setUp for each engine, with the number that its worker made before.
func newFixture(t *testing.T, workers int, setUp func(f *fake, earlier int)) *fixture {
	t.Helper()
	log, logs := logtest.NewNullLogger()
	log.SetLevel(logrus.DebugLevel)
	var open atomic.Int64
	t.Cleanup(func() {
		if open.Load() != 0 {
			t.Errorf("%d engines were not closed", open.Load())
		}
	})
	made := make([]int, workers)
	newEngine := func(formula *cnf.Formula, config engine.Config) engine.Engine {
		f := &fake{formula: formula, config: config, open: &open}
		made[config.Index]++
		setUp(f, made[config.Index]-1)
		f.call("New")
		open.Add(1)
		return f
	}
	return &fixture{runconfig.Config{Formula: allTrue(5), Workers: workers, Strategy: named("portfolio"), NewEngine: newEngine, Share: true, Log: log}, logs}
}

func totalConflicts(outcome *messages.Outcome) (total int64) {
	for _, w := range outcome.Workers {
		total += w.Counters.Conflicts
	}
	return total
}

// sliceTime is what a fake's slice takes in a world of badNetwork.
const sliceTime = 20 * time.Millisecond

// badNetwork loses, repeats and delays a share of the messages.
func badNetwork(seed uint64, share float64) sim.World {
	world := sim.Cluster()
	world.Seed, world.Tick, world.Deadline = seed, sliceTime/time.Duration(runconfig.DefaultSlice), 2*time.Hour
	world.Loss, world.Repeats, world.Delays, world.MaxDelay = share, share, share, 3*time.Second
	return world
}

// simulator is a simulation that knows on which host each actor runs.
type simulator struct {
	*sim.Simulator
	seed  uint64
	hosts map[actor.Address]messages.HostID
}

func newSimulator(config *runconfig.Config, world sim.World) *simulator {
	s := &simulator{seed: world.Seed, hosts: map[actor.Address]messages.HostID{}}
	s.Simulator = sim.New(config, world, func(config *runconfig.Config, budget *memory.Budget) []actor.Placed {
		actors := newActors(config, budget)
		for _, p := range actors {
			s.hosts[p.Address] = config.Host.ID
		}
		return actors
	}, nil)
	return s
}

func (s *simulator) mustRun(t *testing.T) *messages.Outcome {
	t.Helper()
	outcome, err := s.Run(t.Context())
	if err != nil {
		t.Fatalf("seed %d: %v", s.seed, err)
	}
	return outcome
}

// observe shows f each message that is sent.
func (s *simulator) observe(f func(from, to actor.Address, m messages.Message)) {
	s.Intercept = func(from, to actor.Address, m messages.Message) bool { f(from, to, m); return false }
}
