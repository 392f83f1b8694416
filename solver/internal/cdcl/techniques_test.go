package cdcl

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

var families = []func(*rand.Rand) *cnf.Formula{
	oracle.Parities, oracle.Pigeons, oracle.Twins,
	func(random *rand.Rand) *cnf.Formula { return oracle.Mixed(random, 5+random.IntN(12)) },
}

func forFamilies(t *testing.T, property func(f *cnf.Formula, config engine.Config, checker *oracle.Checker)) {
	t.Helper()
	for seed := range uint64(*rounds / 4) {
		f := families[seed%4](rand.New(rand.NewPCG(seed, 7)))
		config, checker := engine.Config{Seed: seed, Eager: true}, oracle.NewChecker(f)
		if seed/4%2 == 0 {
			config.Proof = checker
		}
		if property(f, config, checker); checker.Err() != nil {
			t.Error(checker.Err())
		}
		if t.Failed() {
			t.Fatalf("failed with seed %d", seed)
		}
	}
}

// alone runs one technique on the formula as it was loaded.
func alone(f *cnf.Formula, config engine.Config, technique func(*Solver)) (s *Solver, derived []cnf.Clause) {
	s = New(f, config)
	s.slices.Start(func() {
		s.simplifyBy(engine.Load, s.load)
		s.simplifyBy(engine.Probe, func() { technique(s) })
		if s.inconsistent {
			derived = append(derived, nil)
		} else {
			for c := range s.eachExternal {
				derived = append(derived, slices.Clone(c))
			}
			for i := range s.size {
				derived = append(derived, slices.Clone(s.names.external(s.stack[i:i+1])))
			}
		}
		s.slices.Suspend()
	})
	defer s.Close()
	s.Run(unlimited)
	return s, derived
}

func TestEachTechniqueFiresAndKeepsEveryModel(t *testing.T) {
	for name, technique := range map[string]func(*Solver){
		"congruent": (*Solver).closeCongruence,
		"swept":     (*Solver).sweep,
		"parities":  func(s *Solver) { s.solveParities() },
		"counted":   (*Solver).refuteByCounting,
		"lucky":     (*Solver).lucky,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			total := firings{}
			forFamilies(t, func(f *cnf.Formula, config engine.Config, _ *oracle.Checker) {
				s, derived := alone(f, config, technique)
				if total.add(s.fired); s.fired == (fired{compacted: s.fired.compacted}) {
					return
				}
				models := oracle.Enumerate(f)
				if i := slices.IndexFunc(derived, func(c cnf.Clause) bool { return !models.Implies(c) }); i >= 0 {
					t.Errorf("%v does not follow", derived[i])
				}
			})
			if total[name] < int64(*rounds/200) {
				t.Errorf("it fired %d times", total[name])
			}
		})
	}
}

func TestFactoringFiresAndKeepsEveryModel(t *testing.T) {
	total := firings{}
	forFamilies(t, func(f *cnf.Formula, config engine.Config, _ *oracle.Checker) {
		var reduction *cnf.Reduction
		s, _ := alone(f, config, func(s *Solver) {
			s.simplifier.Reason = true
			reduction = s.extract()
		})
		if total.add(s.fired); s.fired.factored > 0 {
			requireReduction(t, reduction, config.Seed)
		}
	})
	if total["factored"] == 0 {
		t.Error("it never fired")
	}
}

func TestSymmetryCutsFireAndLeaveAModel(t *testing.T) {
	cut := 0
	for seed := range uint64(*rounds / 2) {
		f := oracle.Symmetric(rand.New(rand.NewPCG(seed, 10)))
		s, derived := alone(f, engine.Config{}, (*Solver).breakSymmetries)
		before, after := oracle.Enumerate(f).Count(nil), oracle.Enumerate(oracle.With(f, derived)).Count(nil)
		if before > 0 && after == 0 {
			t.Fatalf("seed %d: none of %d models is left", seed, before)
		}
		if s.fired.cuts > 0 && after < before {
			cut++
		}
	}
	if cut < *rounds/20 {
		t.Errorf("it dropped models of %d formulas", cut)
	}
}

func TestProjectionFiresAndKeepsEveryModel(t *testing.T) {
	fired := 0
	for seed := range uint64(*rounds / 10) {
		f := oracle.NoisyParities(rand.New(rand.NewPCG(seed, 9)))
		config, checker := engine.Config{Seed: seed, Eager: true}, oracle.NewChecker(f)
		if seed%8 == 0 {
			config.Proof = checker
		}
		var reduction *cnf.Reduction
		alone(f, config, func(s *Solver) {
			if s.project(); s.fired.projected > 0 {
				reduction = s.extract()
			}
		})
		if reduction != nil {
			fired++
			requireReduction(t, reduction, seed)
		}
		if checker.Err() != nil || t.Failed() {
			t.Fatalf("seed %d: %v", seed, checker.Err())
		}
	}
	if fired < *rounds/100 {
		t.Errorf("it fired %d times", fired)
	}
}

// requireReduction solves a reduction under some cubes, and extends the models.
func requireReduction(t *testing.T, r *cnf.Reduction, seed uint64) {
	t.Helper()
	s, random := New(r.Formula, engine.Config{}), rand.New(rand.NewPCG(seed, 8))
	defer s.Close()
	if got, want := s.Run(unlimited) == engine.Satisfiable, oracle.Enumerate(r.Original).Count(nil) > 0; got != want {
		t.Errorf("the reduction has a model: %v, the formula: %v", got, want)
	}
	for range 10 {
		if s.Assume(oracle.Cube(random, r.Formula, 4)); s.Run(unlimited) == engine.Satisfiable {
			if err := r.Original.Check(r.Extend(s.Model())); err != nil {
				t.Error(err)
			}
		}
	}
}

func runSimplifier(f *cnf.Formula, config engine.Config, plan engine.Plan) (*Solver, engine.Status) {
	s := NewSimplifier(f, config, plan)
	defer s.Close()
	return s, s.Run(unlimited)
}

func TestTheSimplifierKeepsTheAnswer(t *testing.T) {
	forFamilies(t, func(f *cnf.Formula, config engine.Config, checker *oracle.Checker) {
		s, status := runSimplifier(f, config, engine.Plan{Search: config.Seed%3 == 0, Reason: config.Seed%5 > 0})
		if status == engine.Unknown {
			requireReduction(t, s.Reduction(), config.Seed)
			return
		}
		if requireAnswer(t, s, status, nil, oracle.Enumerate(f)); status == engine.Refuted && config.Proof != nil && !checker.Refuted() {
			t.Error("the proof lacks the empty clause")
		}
	})
}

func TestReasoningNeedsNoSearch(t *testing.T) {
	for name, family := range map[string]gen.Family{
		"pigeons": gen.Pigeonhole{Holes: 40, Pigeons: 41},
		"parity":  gen.Parity{Inputs: 300},
	} {
		if _, status := runSimplifier(gen.MustFormula(family), engine.Config{}, engine.Plan{Reason: true}); status != engine.Refuted {
			t.Errorf("%s: got %v", name, status)
		}
	}
}

// Each variable's first value fails only at the end of one long chain.
func TestLuckGivesUp(t *testing.T) {
	const n = 5000
	var b cnf.Builder
	for v := range cnf.Var(n) {
		b.Add(cnf.Clause{v.Neg(), cnf.Var(n).Pos()})
		b.Add(cnf.Clause{(n + v).Neg(), (n + v + 1).Pos()})
	}
	b.Add(cnf.Clause{cnf.Var(2 * n).Neg(), cnf.Var(n).Neg()})
	if s, _ := alone(b.Build(0), engine.Config{}, (*Solver).lucky); s.stats.Propagations > 200*n {
		t.Errorf("it took %d propagations", s.stats.Propagations)
	}
}
