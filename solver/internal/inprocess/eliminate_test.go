package inprocess

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/solver/internal/store"
	"github.com/magpie-sat/magpie/solver/internal/storetest"
)

func hasModelAmong(clauses []literalBits, set clauseBits, vars int) bool {
	for holding := range variableBits(1 << vars) {
		rest := set
		for rest != 0 && clauses[lowest(rest)].positive&holding|clauses[lowest(rest)].negative&^holding != 0 {
			rest &= rest - 1
		}
		if rest == 0 {
			return true
		}
	}
	return false
}

func TestACoreIsFoundAndHasNoModel(t *testing.T) {
	random, cores := rand.New(rand.NewPCG(1, 2)), 0
	var f coreFinder
	for range 10 * *storetest.Rounds {
		vars := 3 + random.IntN(8)
		f.clauses = f.clauses[:0]
		for range 1 + random.IntN(coreWidth) {
			var members variableBits
			for range 2 + random.IntN(4) {
				members |= 1 << random.IntN(vars)
			}
			signs := variableBits(random.Uint64())
			f.clauses = append(f.clauses, literalBits{members & signs, members &^ signs})
		}
		core := f.find()
		thorough := f.visits <= maxCoreVisits
		if core == 0 {
			if thorough && !hasModelAmong(f.clauses, 1<<len(f.clauses)-1, vars) {
				t.Fatalf("it missed the core of %v", f.clauses)
			}
			continue
		}
		cores++
		if hasModelAmong(f.clauses, core, vars) || thorough && !hasModelAmong(f.clauses, core&(core-1), vars) {
			t.Fatalf("%b is no least core of %v", core, f.clauses)
		}
	}
	if cores < *storetest.Rounds {
		t.Errorf("only %d had a core", cores)
	}
}

// Any model of what is left must extend to one of the formula, although only definitions are set aside.
func TestDefinitionsAloneExtendEachModel(t *testing.T) {
	defined := int64(0)
	storetest.ForFamilies(t, func(f *cnf.Formula, config engine.Config) {
		var extension cnf.Extension
		left := storetest.Alone(f, config, func(s *store.Store) {
			s.NeverRestores = true
			e := newElimination(s)
			e.takeTurn()
			defined, extension = defined+e.defined, append(extension, s.Extension...)
		})
		random, model := rand.New(rand.NewPCG(config.Seed, 0)), make(cnf.Model, f.Vars())
		for range 2000 {
			for v := range model {
				model[v] = random.IntN(2) == 0
			}
			if slices.ContainsFunc(left, func(c cnf.Clause) bool { return !model.Satisfies(c) }) {
				continue
			}
			extension.Extend(model, func(int) {})
			if err := f.Check(model); err != nil {
				t.Fatal(err)
			}
		}
	})
	if defined == 0 {
		t.Error("no variable had a definition")
	}
}

// The pivot has three clauses of each sign, and so nine resolvents.
func TestABusyVariableGetsNoExtraClauses(t *testing.T) {
	const pivot = cnf.Var(0)
	var b cnf.Builder
	for v := cnf.Var(1); v <= 6; v++ {
		b.Add(cnf.Clause{pivot.Lit(v%2 == 0), v.Pos(), (v + 6).Pos()})
	}
	f := b.Build(0)
	for _, busy := range []bool{false, true} {
		checker := oracle.NewChecker(f)
		storetest.Alone(f, engine.Config{Proof: checker}, func(s *store.Store) {
			for v := range cnf.Var(f.Vars()) {
				s.Freeze(v, v != pivot)
			}
			if busy {
				s.AddLearned([]lit{pivot.Pos(), cnf.Var(2).Pos(), cnf.Var(8).Pos()}, 2, store.MaxLife)
			}
			e := newElimination(s)
			e.turns.Count, e.extraClauses = 1, maxExtraClauses
			e.takeTurn()
			if gone := s.Names.IsEliminated(pivot.Pos()); gone == busy || checker.Err() != nil {
				t.Errorf("busy: %v; eliminated: %v; the proof's error: %v", busy, gone, checker.Err())
			}
		})
	}
}
