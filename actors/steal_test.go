package actors

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/steal"
	"github.com/magpie-sat/magpie/actors/internal/worker"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// Cubes are slow here and tokens fast, so that the token overtakes them. The larger runs have several rings.
func TestQuietIsAnnouncedOnlyWhenItIsTrue(t *testing.T) {
	announced := 0
	for seed := range uint64(60) {
		config := tiny(needle(seed, false), named("steal"), solver.Builtin().DPLL, []int{2, 3, 4, 5, 9, 20}[seed%6])
		world := badNetwork(seed, 0)
		world.Tick, world.Repeats = 100*time.Nanosecond, 0.2
		s := newSimulator(&config, world)
		var given int64
		quiet := false
		s.Intercept = func(_, to actor.Address, m messages.Message) bool {
			switch m := m.(type) {
			case *messages.StolenCube:
				given++
				s.Schedule(s.Now()+20*time.Millisecond, to, m)
				s.Schedule(s.Now()+21*time.Millisecond, to, m)
				return true
			case *messages.Report:
				return len(m.Refuted) > 0 && !quiet // Otherwise the ledger would close first.
			case *messages.Detection:
				if !m.Quiet {
					break
				}
				quiet = true
				announced++
				underWay := given
				for id := range messages.WorkerID(config.Workers) {
					w := s.Actor(actor.Worker(id)).(*worker.Worker)
					underWay += int64(len(w.Holding())) - w.Totals().Steals
				}
				if underWay != 0 {
					t.Fatalf("seed %d: quiet was announced with %d cubes open", seed, underWay)
				}
			}
			return false
		}
		if outcome := s.mustRun(t); outcome.Answer != messages.Unsatisfiable || outcome.Epochs > 1 || outcome.Reissued > 0 {
			t.Fatalf("seed %d: nothing was lost, but got %v", seed, outcome)
		}
	}
	if announced < 30 {
		t.Errorf("only %d runs ended by the detector", announced)
	}
}

func TestWhatIsLostGoesOutAgain(t *testing.T) {
	for name, test := range map[string]struct {
		strategy runconfig.Strategy
		lose     func(messages.Message) bool
	}{
		"a stolen cube": {named("steal"), func(m messages.Message) bool { _, ok := m.(*messages.StolenCube); return ok }},
		"a branch": {named("master"), func(m messages.Message) bool {
			report, ok := m.(*messages.Report)
			return ok && len(report.Branches) > 0
		}},
	} {
		config := tiny(needle(1, false), test.strategy, solver.Builtin().DPLL, 3)
		world := slow()
		s, lost := newSimulator(&config, world), false
		s.Intercept = func(_, _ actor.Address, m messages.Message) bool {
			first := !lost && test.lose(m)
			lost = lost || first
			return first
		}
		outcome := s.mustRun(t)
		if !lost || outcome.Answer != messages.Unsatisfiable || outcome.Reissued == 0 ||
			test.strategy == named("steal") && outcome.Epochs < 2 {
			t.Errorf("%s: got %v", name, outcome)
		}
	}
}

// The cube is lost too, so that only the detector can end these runs.
func TestTheRingGetsThroughABadNetwork(t *testing.T) {
	for seed := range uint64(5) {
		config := tiny(needle(seed, false), named("steal"), solver.Builtin().DPLL, 20)
		world := slow()
		world.Seed, world.Deadline = seed, 10*time.Minute
		random := rand.New(rand.NewPCG(seed, 7))
		s, lost := newSimulator(&config, world), false
		s.Intercept = func(_, _ actor.Address, m messages.Message) bool {
			if token, ok := m.(*messages.Token); ok {
				return token.Epoch == 1 || random.Float64() < 0.4
			}
			_, stolen := m.(*messages.StolenCube)
			first := stolen && !lost
			lost = lost || stolen
			return first
		}
		if outcome := s.mustRun(t); outcome.Answer != messages.Unsatisfiable || outcome.Epochs < 2 || outcome.Reissued == 0 {
			t.Errorf("seed %d: got %v", seed, outcome)
		}
	}
}

// Over a run, each assignment is in exactly one cube that an engine refuted.
func TestWithoutFaultsNoCubeIsLostOrDoubled(t *testing.T) {
	for seed := range uint64(30) {
		strategy := []runconfig.Strategy{named("steal"), named("master")}[seed%2]
		config := tiny(needle(seed, false), strategy, solver.Builtin().DPLL, 5)
		s := newSimulator(&config, slow())
		var refuted []cnf.Cube
		s.observe(func(_, _ actor.Address, m messages.Message) {
			if report, ok := m.(*messages.Report); ok {
				for _, c := range actor.UnpackCubes(report.Refuted) {
					if !slices.ContainsFunc(refuted, c.HasPrefix) {
						refuted = append(slices.DeleteFunc(refuted, func(old cnf.Cube) bool { return old.HasPrefix(c) }), c)
					}
				}
			}
		})
		s.mustRun(t)
		var b cnf.Builder
		for v := range cnf.Var(config.Formula.Vars()) {
			b.Add(cnf.Clause{v.Pos(), v.Neg()})
		}
		all, covered := oracle.Enumerate(b.Build(0)), 0
		for _, c := range refuted {
			covered += all.Count(c)
		}
		if covered != all.Count(nil) || len(refuted) < 2 {
			t.Errorf("seed %d: %v cover %d of %d assignments", seed, refuted, covered, all.Count(nil))
		}
	}
}

func TestIdleThievesBackOff(t *testing.T) {
	f := newFixture(t, 8, func(*fake, int) {}) // Fakes have nothing to give.
	f.Strategy = named("steal")
	s, steals := newSimulator(&f.Config, badNetwork(1, 0)), 0
	s.observe(func(from, _ actor.Address, m messages.Message) {
		if _, ok := m.(*messages.Probe); ok && from == actor.Thief(7) && s.Now() > time.Minute {
			steals++
		}
	})
	s.Schedule(2*time.Minute, actor.Master, &messages.Cancel{})
	s.mustRun(t)
	if most := steal.Probes * int(2*time.Minute/steal.LongestPause); steals == 0 || steals > most {
		t.Errorf("a thief sent %d probes in a minute", steals)
	}
}
