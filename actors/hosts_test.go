package actors

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/exchange"
	"github.com/magpie-sat/magpie/actors/internal/master"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// simulated marks a run as a cluster's. The simulator carries the messages itself.
type simulated struct{ runconfig.Network }

func (s *simulator) addHostAt(at time.Duration, id messages.HostID, workers int) {
	s.Schedule(at, actor.Master, &messages.AddHost{Host: messages.Host{ID: id, Workers: messages.WorkerID(workers)}})
}

// onHost reports whether an actor belongs to a host other than the master's.
func (s *simulator) onHost(a actor.Address, id messages.HostID) bool { return s.hosts[a] == id }

// faultSeeds returns those of a test that takes one in so many of the runs.
func faultSeeds(oneIn uint64) (seeds []uint64) {
	runs := *faultRuns / oneIn
	if testing.Short() {
		runs /= 10
	}
	for i := range runs {
		seeds = append(seeds, *firstSeed+i)
	}
	return seeds
}

// Hosts fall silent before they are given up, or are given up wrongly, or leave politely.
func TestHostsComeAndGo(t *testing.T) {
	for _, seed := range faultSeeds(2) {
		config, world, satisfiable := faultyRun(seed)
		random := rand.New(rand.NewPCG(seed, 4))
		config.Network, config.Workers, world.MaxKills = simulated{}, random.IntN(2), min(world.MaxKills, master.MaxFailures-1)
		world.Tick *= 8
		config.Save, config.SaveEvery = func(*messages.Checkpoint) {}, 20_000*world.Tick
		proof := proveIf(!satisfiable, &config)
		s := newSimulator(&config, world)
		soon := func() time.Duration { return time.Duration(random.Int64N(int64(40_000 * world.Tick))) }
		silentFrom := map[messages.HostID]time.Duration{}
		for id := messages.HostID(1); id <= 4; id++ {
			joins := soon()
			s.addHostAt(joins, id, 1+random.IntN(3))
			leaves := joins + soon()
			switch random.IntN(3) {
			case 0:
				silentFrom[id] = leaves
			case 1:
				for worker := range messages.WorkerID(3) {
					s.Schedule(leaves, actor.Worker(worker+messages.WorkerID(random.IntN(3))), &messages.Dismiss{Snapshot: true})
				}
			}
			s.Schedule(leaves+soon(), actor.Master, &messages.RemoveHost{Host: id})
		}
		s.addHostAt(120_000*world.Tick, 5, 6)
		s.Intercept = func(from, to actor.Address, _ messages.Message) bool {
			for id, since := range silentFrom {
				if s.Now() >= since && (s.onHost(from, id) || s.onHost(to, id)) {
					return true
				}
			}
			return false
		}
		if outcome := s.mustRun(t); outcome.Answer != answerOf(satisfiable) {
			t.Fatalf("seed %d: got %v", seed, outcome.Answer)
		}
		if !satisfiable {
			proof.require(t, seed)
		}
	}
}

func TestClausesReachEveryHostWithinTheBudget(t *testing.T) {
	var engines []*fake
	f := newFixture(t, 8, func(f *fake, _ int) { f.config.Peers, engines = 8, append(engines, f) })
	f.Network, f.Workers = simulated{}, 1
	s := newSimulator(&f.Config, badNetwork(1, 0))
	for id := messages.HostID(1); id < 8; id++ {
		s.addHostAt(0, id, 1)
	}
	links := map[[2]actor.Address]bool{}
	s.observe(func(from, to actor.Address, m messages.Message) {
		if relay, ok := m.(*messages.Relay); ok && !relay.Ask && !relay.Welcome {
			links[[2]actor.Address{from, to}] = true
			if len(relay.Clauses) > exchange.RelaySize {
				t.Errorf("a relay has %d words", len(relay.Clauses))
			}
		}
	})
	s.Schedule(time.Second, actor.Master, &messages.Cancel{})
	s.mustRun(t)
	for _, e := range engines {
		sources := map[cnf.Var]bool{}
		for _, c := range e.imported.All() {
			sources[c[0].Var()%8] = true
		}
		if len(sources) != 7 || sources[cnf.Var(e.config.Index)] || len(links) != 2*7 {
			t.Errorf("worker %d heard from %v, over %d links", e.config.Index, sources, len(links))
		}
	}
}

// Each run is cut short, and the next resumes from one of its checkpoints with other settings.
func TestResumingChangesNoAnswer(t *testing.T) {
	resumes := 0
	for _, seed := range faultSeeds(2) {
		satisfiable, random := seed%3 > 0, rand.New(rand.NewPCG(seed, 5))
		formula := needle(seed, satisfiable)
		models := oracle.Enumerate(formula)
		var saved *messages.Checkpoint
		var proof *testProof
		for run := uint64(0); ; run++ {
			config, world, _ := faultyRun(seed<<8 + run)
			config.Formula, config.Resume, config.SaveEvery = formula, saved, 3000*world.Tick
			config.Save = func(c *messages.Checkpoint) { saved = c }
			if !satisfiable {
				proof = prove(&config, proof)
			}
			s := newSimulator(&config, world)
			if run < 4 {
				s.Schedule(time.Duration(random.Int64N(int64(30_000*world.Tick))), actor.Master, &messages.Cancel{})
			}
			outcome := s.mustRun(t)
			if outcome.Answer == answerOf(satisfiable) {
				if !satisfiable {
					proof.require(t, seed)
				}
				break
			} else if outcome.Answer != messages.Unknown {
				t.Fatalf("seed %d, run %d: got %v", seed, run, outcome.Answer)
			}
			resumes++
			if random.IntN(2) == 0 {
				saved = outcome.Checkpoint
			}
			for _, c := range cnf.Batch(outcome.Checkpoint.Clauses).All() {
				if !models.Implies(c) {
					t.Fatalf("seed %d, run %d: the saved clause %v does not follow", seed, run, c)
				}
			}
		}
	}
	if resumes == 0 {
		t.Error("no run was cut short")
	}
}

func TestTheMasterOutlivesNonsense(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 6))
		config := tiny(needle(seed, true), strategies[seed%6], solver.Builtin().CDCL, 3)
		proveIf(seed/12%2 == 0, &config)
		s := newSimulator(&config, slow())
		wild := []messages.Cube{{Literals: cnf.Cube{cnf.Lit(1000 + random.Uint32N(1<<31))}}, {Literals: make(cnf.Cube, 100)}}[seed/6%2:][:1]
		for _, from := range []messages.Origin{{Worker: 1}, {Worker: 1 << 31}} {
			report := messages.Report{Summary: messages.Summary{From: from}, Serial: 1 << 60, Holding: wild, Refuted: wild}
			for _, m := range []messages.Message{
				&report, &messages.Stopped{Report: report}, &messages.Snapshot{From: from, Clauses: cnf.Batch{99}},
				&messages.ModelChunk{From: from, First: 1 << 30}, &messages.Token{}, &messages.StolenCube{Cube: wild[0].Literals},
				&messages.Relay{Clauses: cnf.Batch{7, 1}}, &messages.Steal{Thief: 1 << 31, Serial: 1}, &messages.Estimate{},
				&messages.ProofChunk{From: from, Offset: 1 << 63, Steps: []byte{0}}, &messages.ProofAck{Offset: 1 << 40},
				&messages.ImportRequest{Worker: from.Worker, Delivery: messages.Delivery{Clauses: cnf.Batch{1, 1, 1 << 20}}},
			} {
				for to := range s.hosts {
					s.Schedule(time.Duration(random.IntN(50))*time.Millisecond, to, m)
				}
			}
		}
		if outcome := s.mustRun(t); outcome.Answer != messages.Satisfiable {
			t.Errorf("seed %d: got %v", seed, outcome.Answer)
		}
	}
}

func TestALatecomerGetsAShareOfTheConflicts(t *testing.T) {
	f := newFixture(t, 2, func(*fake, int) {})
	f.Network, f.Workers, f.Conflicts = simulated{}, 1, 5000
	s := newSimulator(&f.Config, badNetwork(1, 0))
	s.addHostAt(time.Second, 1, 1)
	if outcome := s.mustRun(t); outcome.Workers[1].Counters.Conflicts < 1000 || totalConflicts(outcome) != f.Conflicts {
		t.Errorf("got %v", outcome)
	}
}
