package actors

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/sirupsen/logrus"
	logtest "github.com/sirupsen/logrus/hooks/test"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/tools/gen"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// detour has the engine restore its eliminated variables, by assuming a cube of
// all variables after each elimination. A portfolio never does that.
type detour struct {
	engine.Engine
	vars       int
	eliminated *bool
}

func (e *detour) Run(limit engine.Limit) engine.Status {
	status := e.Engine.Run(limit)
	if status != engine.Unknown || !*e.eliminated || e.Stats().Phase != "search" {
		return status
	}
	*e.eliminated = false
	var cube cnf.Cube
	for v := range cnf.Var(e.vars) {
		cube = append(cube, v.Pos())
	}
	e.Assume(cube)
	e.Engine.Run(limit)
	e.Assume(nil)
	return engine.Unknown
}

// withPanicIn returns a run of real engines, of which the first to start the phase panics.
func withPanicIn(phase engine.Phase, formula *cnf.Formula, workers int) (runconfig.Config, *atomic.Bool) {
	var panicked atomic.Bool
	log, _ := logtest.NewNullLogger()
	newEngine := func(f *cnf.Formula, config engine.Config) engine.Engine {
		eliminated := false
		config.Eager = true
		config.OnPhase = func(p engine.Phase) {
			eliminated = eliminated || p == "eliminate"
			if p == phase && !panicked.Swap(true) {
				panic("fault in " + p)
			}
		}
		if phase == "look-ahead" {
			return solver.Builtin().DPLL(f, config)
		}
		engine := solver.Builtin().CDCL(f, config)
		if phase == "restore" {
			return &detour{Engine: engine, vars: f.Vars(), eliminated: &eliminated}
		}
		return engine
	}
	return runconfig.Config{Formula: formula, Workers: workers, Strategy: named("portfolio"), NewEngine: newEngine, Share: true, Slice: 2000, Log: log}, &panicked
}

var phases = []engine.Phase{
	"load", "search", "reduce", "substitute", "probe", "vivify", "subsume", "eliminate", "walk", "import", "restore", "extend",
	"look-ahead",
}

func TestPanicInEveryPhaseIsSurvived(t *testing.T) {
	formulas := map[messages.Answer]*cnf.Formula{
		messages.Satisfiable:   gen.MustFormula(gen.Miter{Bits: 4, Sat: true, Seed: 1}),
		messages.Unsatisfiable: gen.MustFormula(gen.Pigeonhole{Pigeons: 7, Holes: 6}),
	}
	for _, phase := range phases {
		t.Run(phase, func(t *testing.T) {
			panics := 0
			for want, formula := range formulas {
				for _, workers := range []int{1, 3} {
					config, panicked := withPanicIn(phase, formula, workers)
					var outcome *messages.Outcome
					if phase == "import" {
						// Only virtual time makes sure that clauses arrive before the answer.
						outcome = newSimulator(&config, badNetwork(1, 0)).mustRun(t)
					} else {
						outcome = mustRun(t, config, want)
					}
					if outcome.Answer != want {
						t.Errorf("got %v, want %v", outcome, want)
					}
					// Only the runs that repeat exactly count, so that this test cannot pass by luck.
					if panicked.Load() && (workers == 1 || phase == "import") {
						panics++
					}
				}
			}
			if panics == 0 {
				t.Error("no engine reached the phase")
			}
		})
	}
}

func TestLoggedStackReachesIntoTheEngine(t *testing.T) {
	config, _ := withPanicIn("load", allTrue(3), 1)
	logs := logtest.NewLocal(config.Log)
	config.Log.SetLevel(logrus.DebugLevel)
	mustRun(t, config, messages.Satisfiable)
	if !slices.ContainsFunc(logs.AllEntries(), func(e *logrus.Entry) bool {
		return strings.Contains(fmt.Sprint(e.Data["stack"]), "actors.withPanicIn")
	}) {
		t.Error("no logged stack names the place of the panic")
	}
}

func TestProofSurvivesARestart(t *testing.T) {
	formula := gen.MustFormula(gen.Miter{Bits: 4})
	for _, phase := range []engine.Phase{"reduce", "vivify", "eliminate", "sweep"} {
		config, _ := withPanicIn("", formula, 1)
		// The fault comes late, so that the old engine has deleted clauses.
		starts := 0
		config.NewEngine = func(f *cnf.Formula, c engine.Config) engine.Engine {
			c.Eager = true
			c.OnPhase = func(p engine.Phase) {
				if p == phase {
					starts++
					if starts == 2 {
						panic("fault")
					}
				}
			}
			return solver.Builtin().CDCL(f, c)
		}
		proof := prove(&config, nil)
		if outcome := mustRun(t, config, messages.Unsatisfiable); outcome.Workers[0].From.Incarnation != 1 {
			t.Errorf("%s: there was no restart", phase)
		}
		proof.require(t, phase)
	}
}
