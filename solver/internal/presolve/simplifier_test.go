package presolve

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/internal/tools/gen"
	"github.com/magpie-sat/magpie/solver/internal/cdcl"
	"github.com/magpie-sat/magpie/solver/internal/storetest"
)

var unlimited = engine.Limit{Ticks: math.MaxInt64}

// requireReduction solves a reduction under some cubes, and extends the models.
func requireReduction(t *testing.T, r *cnf.Reduction, seed uint64) {
	t.Helper()
	s, random := cdcl.New(r.Formula, engine.Config{}), rand.New(rand.NewPCG(seed, 8))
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

func TestTheSimplifierKeepsTheAnswer(t *testing.T) {
	storetest.ForFamilies(t, func(f *cnf.Formula, config engine.Config) {
		p := newSimplifier(engine.Plan{Search: config.Seed%3 == 0, Reason: config.Seed%5 > 0})
		e := cdcl.NewScripted(f, config, p.run)
		defer e.Close()
		switch e.Run(unlimited) {
		case engine.Unknown:
			requireReduction(t, p.reduction, config.Seed)
		case engine.Satisfiable:
			if err := f.Check(e.Model()); err != nil {
				t.Error(err)
			}
		case engine.Refuted:
			checker, proving := config.Proof.(*oracle.Checker)
			if oracle.Enumerate(f).Count(nil) > 0 || proving && !checker.Refuted() {
				t.Error("the formula has a model, or the proof lacks the empty clause")
			}
		}
	})
}

func TestReasoningNeedsNoSearch(t *testing.T) {
	for name, family := range map[string]gen.Family{
		"pigeons": gen.Pigeonhole{Holes: 40, Pigeons: 41},
		"parity":  gen.Parity{Inputs: 300},
	} {
		result := Simplify(t.Context(), engine.Simplification{Formula: gen.MustFormula(family), Plan: engine.Plan{Reason: true}})
		if left := result.Reduction.Formula; left.Len() != 1 || left.Literals() != 0 || result.Stats.Conflicts > 0 {
			t.Errorf("%s: %d clauses are left after %d conflicts", name, left.Len(), result.Stats.Conflicts)
		}
	}
}

func TestKeptVariablesSurvive(t *testing.T) {
	f, keep := gen.MustFormula(gen.Miter{Bits: 5}), []cnf.Var{0, 10, 100, 200}
	survivors := func(plan engine.Plan) (count int) {
		reduction := Simplify(t.Context(), engine.Simplification{Formula: f, Plan: plan}).Reduction
		for _, v := range keep {
			if _, found := reduction.Find(v); found {
				count++
			}
		}
		return count
	}
	if free, kept := survivors(engine.Plan{Reason: true}), survivors(engine.Plan{Reason: true, Keep: keep}); free == len(keep) || kept < len(keep) {
		t.Errorf("%d survived by themselves, and %d when they were to be kept", free, kept)
	}
}

func TestARaceThatRepeatsGivesOneResult(t *testing.T) {
	request := engine.Simplification{Formula: gen.MustFormula(gen.Miter{Bits: 9}), Plan: engine.Plan{Search: true}, SpareCore: true, Repeatable: true}
	first, again := Simplify(t.Context(), request), Simplify(t.Context(), request)
	if first.Stats != again.Stats || len(first.Learned) == 0 || !reflect.DeepEqual(first.Learned, again.Learned) {
		t.Errorf("got %+v, then %+v", first.Stats, again.Stats)
	}
}

func TestAStepWithoutRoomIsLeftOutAndReported(t *testing.T) {
	// The tables of this formula are too small to be refused, and those of some techniques are not.
	f := gen.MustFormula(gen.Miter{Bits: 12})
	request := engine.Simplification{Formula: f, Plan: engine.Plan{Reason: true}}
	roomy := Simplify(t.Context(), request)
	request.Config.Memory = memory.NewBudget(1)
	short := Simplify(t.Context(), request)
	if roomy.ShortOfMemory || !short.ShortOfMemory || short.Reduction == nil {
		t.Errorf("with room: %v; without: %v, and failures %v", roomy.ShortOfMemory, short.ShortOfMemory, short.Failures)
	}
}
