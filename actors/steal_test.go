package actors

import (
	"slices"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

func (s *simulator) worker(id messages.WorkerID) *worker {
	return s.stations[toWorker(id)].receiver.(*worker)
}

// Cubes are slow here and tokens fast, so that the token overtakes them.
func TestQuietIsAnnouncedOnlyWhenItIsTrue(t *testing.T) {
	announced := 0
	for seed := range uint64(60) {
		config := tiny(needle(seed, false), Steal, solver.Builtin().DPLL, 2+int(seed%4))
		world := badNetwork(seed, 0)
		world.Tick, world.Repeats = 100*time.Nanosecond, 0.2
		s := newSimulator(&config, world)
		s.intercept = func(_, to address, m messages.Message) bool {
			switch m := m.(type) {
			case *messages.Loot:
				s.sent = append(s.sent, letter{at: 20 * time.Millisecond, to: to, message: m}, letter{at: 21 * time.Millisecond, to: to, message: m})
				return true
			case *messages.Detection:
				if !m.Quiet {
					break
				}
				announced++
				var underWay int64
				for id := range messages.WorkerID(config.Workers) {
					w := s.worker(id)
					underWay += int64(w.victim.given) - w.counters.Steals + int64(len(w.work.holding()))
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
		strategy Strategy
		lose     func(messages.Message) bool
	}{
		"a stolen cube": {Steal, func(m messages.Message) bool { _, ok := m.(*messages.Loot); return ok }},
		"a branch": {Master, func(m messages.Message) bool {
			report, ok := m.(*messages.Report)
			return ok && len(report.Branches) > 0
		}},
	} {
		config := tiny(needle(1, false), test.strategy, solver.Builtin().DPLL, 3)
		world := slow()
		s, lost := newSimulator(&config, world), false
		s.intercept = func(_, _ address, m messages.Message) bool {
			first := !lost && test.lose(m)
			lost = lost || first
			return first
		}
		outcome := s.mustRun(t)
		if !lost || outcome.Answer != messages.Unsatisfiable || outcome.Reissued == 0 ||
			test.strategy == Steal && outcome.Epochs < 2 {
			t.Errorf("%s: got %v", name, outcome)
		}
	}
}

// The cube is lost too, so that only the detector can end these runs.
func TestTheRingGetsThroughABadNetwork(t *testing.T) {
	for seed := range uint64(5) {
		config := tiny(needle(seed, false), Steal, solver.Builtin().DPLL, 20)
		world := slow()
		world.Seed, world.Deadline = seed, 10*time.Minute
		s, lost := newSimulator(&config, world), false
		s.intercept = func(_, _ address, m messages.Message) bool {
			if token, ok := m.(*messages.Token); ok {
				return token.Epoch == 1 || s.chance(0.4)
			}
			_, loot := m.(*messages.Loot)
			first := loot && !lost
			lost = lost || loot
			return first
		}
		if outcome := s.mustRun(t); outcome.Answer != messages.Unsatisfiable || outcome.Epochs < 2 || outcome.Reissued == 0 {
			t.Errorf("seed %d: got %v", seed, outcome)
		}
	}
}

// The fakes never finish, so the detector cannot be what finds the cube.
func TestACrashedWorkersCubeGoesOutAtOnce(t *testing.T) {
	for _, strategy := range []Strategy{Steal, Master} {
		f := newFixture(t, 2, func(*fake, int) {})
		f.Strategy = strategy
		m, s := newMaster(&f.Config), newSimulator(&f.Config, Cluster())
		left, right := cnf.Cube{0}, cnf.Cube{1}
		report := func(worker messages.WorkerID, incarnation messages.Incarnation, serial messages.Serial, holding ...cnf.Cube) {
			from := messages.Summary{From: messages.Origin{Worker: worker, Incarnation: incarnation}}
			m.Receive(s, &messages.Report{Summary: from, Serial: serial, Holding: pack(holding), Granted: m.members[worker].grants})
		}
		report(0, 0, 1)
		report(0, 0, 2, left)
		report(1, 0, 1, right)
		report(1, 1, 1)
		if grant := m.members[1].grant; grant == nil || !slices.EqualFunc(unpack(grant.Cubes), []cnf.Cube{right}, slices.Equal) {
			t.Errorf("%s: the restarted worker got %v", strategyNames[strategy], grant)
		}
	}
}

// Over a run, each assignment is in exactly one cube that an engine refuted.
func TestWithoutFaultsNoCubeIsLostOrDoubled(t *testing.T) {
	for seed := range uint64(30) {
		strategy := []Strategy{Steal, Master}[seed%2]
		config := tiny(needle(seed, false), strategy, solver.Builtin().DPLL, 5)
		s := newSimulator(&config, slow())
		var refuted []cnf.Cube
		s.observe(func(_, _ address, m messages.Message) {
			if report, ok := m.(*messages.Report); ok {
				for _, c := range unpack(report.Refuted) {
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
	f.Strategy = Steal
	s, steals := newSimulator(&f.Config, badNetwork(1, 0)), 0
	s.observe(func(from, _ address, m messages.Message) {
		if _, ok := m.(*messages.Probe); ok && from == toThief(7) && s.Now() > time.Minute {
			steals++
		}
	})
	s.schedule(2*time.Minute, toMaster, &messages.Cancel{})
	s.mustRun(t)
	if most := probes * int(2*time.Minute/longestPause); steals == 0 || steals > most {
		t.Errorf("a thief sent %d probes in a minute", steals)
	}
}

func TestAThiefRobsTheRichest(t *testing.T) {
	config := &Config{Workers: 4}
	s, thief := &simulator{world: Cluster()}, newThief(config, 0)
	thief.Receive(s, &messages.Load{Serial: 1, Depth: messages.NoWork, Drought: 1})
	for worker, depth := range map[messages.WorkerID]messages.Depth{1: 7, 2: 3, 3: messages.NoWork} {
		thief.Receive(s, &messages.Estimate{Worker: worker, Serial: thief.serial, Depth: depth})
	}
	last := s.sent[len(s.sent)-1]
	if _, ok := last.message.(*messages.Steal); !ok || last.to != toWorker(2) {
		t.Errorf("sent %v to %v", last.message, last.to)
	}
}
