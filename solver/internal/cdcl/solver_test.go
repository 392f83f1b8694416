package cdcl

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

var rounds = flag.Int("rounds", 1500, "seeded formulas for each property")

var unlimited = engine.Limit{Ticks: math.MaxInt64}

// forSeeds runs a property on formulas of up to vars variables, each with an eager
// configuration of its own.
func forSeeds(t *testing.T, vars int, property func(random *rand.Rand, f *cnf.Formula, config engine.Config)) {
	t.Helper()
	for seed := range uint64(*rounds) {
		random := rand.New(rand.NewPCG(seed, 0))
		config := engine.Config{Seed: seed, Index: random.IntN(len(portfolio) + 2), Peers: 1 + random.IntN(2)*7, Share: true, Eager: true}
		property(random, oracle.Mixed(random, vars-random.IntN(1+random.IntN(vars))), config)
		if t.Failed() {
			t.Fatalf("failed with seed %d", seed)
		}
	}
}

// requireAnswer compares an engine's answer under a cube with the truth.
func requireAnswer(t *testing.T, s *Solver, status engine.Status, cube cnf.Cube, models oracle.Models) {
	t.Helper()
	if status == engine.Satisfiable {
		if err := s.store.Formula.Check(s.Model()); err != nil {
			t.Error(err)
		}
		if i := slices.IndexFunc(cube, func(l cnf.Lit) bool { return !s.Model().Holds(l) }); i >= 0 {
			t.Errorf("the model ignores %v of cube %v", cube[i], cube)
		}
		return
	}
	if n := models.Count(s.Core()); n > 0 {
		t.Errorf("core %v of cube %v has %d models", s.Core(), cube, n)
	}
	rest := cube
	for _, l := range s.Core() {
		i := slices.Index(rest, l)
		if i < 0 {
			t.Errorf("core %v is not a subsequence of cube %v", s.Core(), cube)
			return
		}
		rest = rest[i+1:]
	}
}

// firings adds up how often each technique has fired.
type firings map[engine.Phase]int64

func (f firings) add(c *Search) {
	for phase, count := range c.inprocessor.Successes() {
		f[phase] += count
	}
	f["chronological backtracking"] += c.backjumper.shortened
	f["shrink"] += c.analyzer.shrunk
	f["strengthening"] += c.analyzer.strengthener.shortened
	f["replacing a reason"] += c.analyzer.strengthener.replaced
	f[engine.Reduce] += c.reducer.forgotten
	f[engine.Walk] += c.rephaser.walk.Walks()
	f["compact"] += c.store.Compactions
}

// Formulas too large for brute force: the model or the proof is the evidence.
func TestEveryAnswerHasEvidenceAndEveryTechniqueFires(t *testing.T) {
	total := firings{engine.Restore: 0}
	answers := map[engine.Status]int{}
	forSeeds(t, 40, func(random *rand.Rand, f *cnf.Formula, config engine.Config) {
		checker := oracle.NewChecker(f)
		config.Proof = checker
		config.OnPhase = func(phase engine.Phase) {
			if phase == engine.Restore {
				total[phase]++
			}
		}
		s := New(f, config)
		defer s.Close()
		for range 2 {
			s.Assume(oracle.Cube(random, f, 3))
			s.Run(engine.Limit{Ticks: math.MaxInt64, Conflicts: 20})
		}
		s.Assume(nil)
		status := s.Run(unlimited)
		answers[status]++
		total.add(s.search)
		switch {
		case checker.Err() != nil:
			t.Error(checker.Err())
		case status == engine.Refuted && !checker.Refuted():
			t.Error("the proof lacks the empty clause")
		case status == engine.Satisfiable && f.Check(s.Model()) != nil:
			t.Error(f.Check(s.Model()))
		}
	})
	t.Logf("answers %v, fired %+v", answers, total)
	if min(answers[engine.Satisfiable], answers[engine.Refuted]) < *rounds/5 {
		t.Errorf("the answers are lopsided: %v", answers)
	}
	for name, count := range total {
		if (count == 0) != (name == engine.Factor) { // With a proof, no worker adds variables.
			t.Errorf("%s fired %d times", name, count)
		}
	}
}

func TestCubesAgreeWithBruteForce(t *testing.T) {
	forSeeds(t, 18, func(random *rand.Rand, f *cnf.Formula, config engine.Config) {
		models := oracle.Enumerate(f)
		s := New(f, config)
		defer s.Close()
		for range 10 {
			// A cube that is dropped in the middle of some phase must leave no trace.
			s.Assume(oracle.Cube(random, f, 4))
			s.Run(engine.Limit{Ticks: ticks(random.IntN(2000))})
			cube := oracle.Cube(random, f, 5)
			s.Assume(cube)
			requireAnswer(t, s, s.Run(unlimited), cube, models)
		}
	})
}

func TestSharedClausesFollowFromTheFormulaAlone(t *testing.T) {
	imported := int64(0)
	forSeeds(t, 18, func(random *rand.Rand, f *cnf.Formula, config engine.Config) {
		models := oracle.Enumerate(f)
		var peers [3]*Solver
		var cubes [3]cnf.Cube
		for i := range peers {
			config.Index, config.Peers = i, len(peers)
			peers[i] = New(f, config)
			defer peers[i].Close()
		}
		for range 100 {
			i := random.IntN(len(peers))
			s := peers[i]
			if status := s.Run(engine.Limit{Ticks: ticks(random.IntN(500))}); status != engine.Unknown {
				requireAnswer(t, s, status, cubes[i], models)
				cubes[i] = oracle.Cube(random, f, 3)
				s.Assume(cubes[i])
			}
			batch := slices.Clone(s.Export())
			for _, c := range batch.All() {
				if !models.Implies(c) {
					t.Errorf("exported clause %v does not follow", c)
				}
			}
			peers[(i+1)%3].Import(batch)
			peers[(i+2)%3].Import(batch)
		}
		imported += peers[0].Stats().Imported
	})
	if imported == 0 {
		t.Error("nothing was imported")
	}
}

func TestASuccessorContinuesTheProof(t *testing.T) {
	forSeeds(t, 30, func(random *rand.Rand, f *cnf.Formula, config engine.Config) {
		checker := oracle.NewChecker(f)
		config.Proof = checker
		first, second := New(f, config), New(f, config)
		defer second.Close()
		first.Run(engine.Limit{Ticks: ticks(random.IntN(20000))})
		for g, c := range first.Export().All() {
			if checker.Retain(c) {
				second.Import(cnf.Batch{}.Append(g, c))
			}
		}
		first.Close()
		if status := second.Run(unlimited); checker.Err() != nil || (status == engine.Refuted) != checker.Refuted() {
			t.Errorf("status %v, proof error %v", status, checker.Err())
		}
	})
}

func TestSlicesDoNotChangeTheSearch(t *testing.T) {
	forSeeds(t, 30, func(random *rand.Rand, f *cnf.Formula, config engine.Config) {
		whole, sliced := New(f, config), New(f, config)
		defer whole.Close()
		defer sliced.Close()
		whole.Run(unlimited)
		for status := engine.Unknown; status == engine.Unknown; {
			status = sliced.Run(engine.Limit{Ticks: ticks(random.IntN(50)), Conflicts: random.Int64N(3)})
		}
		if whole.Stats() != sliced.Stats() || !slices.Equal(whole.Model(), sliced.Model()) {
			t.Errorf("in one slice %+v, in many %+v", whole.Stats(), sliced.Stats())
		}
	})
}

// The other tests have every technique run all the time. This one has the schedules that users get.
func TestTheRealSchedulesReachEveryTechnique(t *testing.T) {
	f, started := gen.MustFormula(gen.Miter{Bits: 7}), map[engine.Phase]bool{}
	s := New(f, engine.Config{OnPhase: func(phase engine.Phase) { started[phase] = true }})
	defer s.Close()
	s.Run(conflicts(20_000))
	for phase := range s.search.inprocessor.Successes() {
		if !started[phase] {
			t.Errorf("%s never ran", phase)
		}
	}
	if !started[engine.Walk] || !started[engine.Reduce] {
		t.Errorf("only these ran: %v", started)
	}
}

func TestAStopNeedNotWaitForLoading(t *testing.T) {
	e := New(gen.MustFormula(gen.Random{Vars: 1000, Clauses: 4000, K: 3}), engine.Config{})
	defer e.Close()
	e.Run(engine.Limit{Ticks: 100, Conflicts: 1})
	snapshot, ok := e.Snapshot()
	if phase := e.Stats().Phase; phase != engine.Load || !ok || len(snapshot.Clauses) > 0 {
		t.Errorf("in the phase %s, got %v, %v", phase, snapshot, ok)
	}
}
