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
	"github.com/magpie-sat/magpie/solver/internal/goal"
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

// simplify runs one attempt to its end, with all the cores of the plan.
func simplify(t *testing.T, f *cnf.Formula, plan engine.Plan, config engine.Config) (engine.Simplifier, engine.Status, engine.Simplified) {
	job, status := New(f, plan), engine.Unknown
	e := job.Attempt(0, config)
	t.Cleanup(e.Close)
	e.Borrow(max(plan.Cores-1, 0))
	for status == engine.Unknown && !e.Finished() {
		status = e.Run(engine.Limit{Ticks: 500})
	}
	return e, status, job.Result(0)
}

func TestTheSimplifierKeepsTheAnswer(t *testing.T) {
	storetest.ForFamilies(t, func(f *cnf.Formula, config engine.Config) {
		plan := engine.Plan{Trial: config.Seed%3 == 0, Reason: config.Seed%5 > 0, Cores: int(config.Seed % 7)}
		plan.Accompanied = !plan.Trial && plan.Cores > 1
		switch e, status, result := simplify(t, f, plan, config); status {
		case engine.Unknown:
			requireReduction(t, result.Reduction, config.Seed)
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
		e, status, _ := simplify(t, gen.MustFormula(family), engine.Plan{Reason: true}, engine.Config{})
		if status != engine.Refuted || e.Stats().Conflicts > 0 {
			t.Errorf("%s: got %v after %d conflicts", name, status, e.Stats().Conflicts)
		}
	}
}

func TestKeptVariablesSurvive(t *testing.T) {
	f, keep := gen.MustFormula(gen.Miter{Bits: 5}), []cnf.Var{0, 10, 100, 200}
	survivors := func(plan engine.Plan) (count int) {
		_, _, result := simplify(t, f, plan, engine.Config{Eager: plan.Cores > 0})
		for _, v := range keep {
			if _, found := result.Reduction.Find(v); found {
				count++
			}
		}
		return count
	}
	for _, cores := range []int{0, 3} {
		free, kept := survivors(engine.Plan{Reason: true, Cores: cores}), survivors(engine.Plan{Reason: true, Cores: cores, Keep: keep})
		if free == len(keep) || kept < len(keep) {
			t.Errorf("%d cores: %d survived by themselves, and %d when they were to be kept", cores, free, kept)
		}
	}
}

func TestPartsRepeatAndTakeFewerTicksThanOneCore(t *testing.T) {
	f := gen.MustFormula(gen.Miter{Bits: 32})
	run := func(cores int) (engine.Ticks, *cnf.Formula) {
		e, _, result := simplify(t, f, engine.Plan{Cores: cores}, engine.Config{})
		return e.Stats().Ticks, result.Reduction.Formula
	}
	alone, whole := run(1)
	ticks, left := run(4)
	if ticksAgain, leftAgain := run(4); ticks != ticksAgain || !reflect.DeepEqual(left, leftAgain) {
		t.Errorf("got %d clauses in %d ticks, then %d in %d", left.Len(), ticks, leftAgain.Len(), ticksAgain)
	}
	if ticks >= alone || left.Vars() > whole.Vars()*11/10 {
		t.Errorf("four cores left %d variables after %d ticks, and one left %d after %d", left.Vars(), ticks, whole.Vars(), alone)
	}
}

func TestAStepWithoutRoomIsLeftOutAndReported(t *testing.T) {
	// The tables of this formula are too small to be refused, and those of some techniques are not.
	f, plan := gen.MustFormula(gen.Miter{Bits: 12}), engine.Plan{Reason: true}
	_, _, roomy := simplify(t, f, plan, engine.Config{})
	_, _, short := simplify(t, f, plan, engine.Config{Memory: memory.NewBudget(1)})
	if roomy.ShortOfMemory || !short.ShortOfMemory || short.Reduction == nil {
		t.Errorf("with room: %v; without: %v, and the reduction %v", roomy.ShortOfMemory, short.ShortOfMemory, short.Reduction)
	}
}

func TestASimplifierThatKeepsFailingGivesUp(t *testing.T) {
	job := New(gen.MustFormula(gen.Miter{Bits: 3}), engine.Plan{})
	for number := range maxAttempts + 1 {
		e := job.Attempt(number, engine.Config{})
		if e.Finished() != (number == maxAttempts) {
			t.Errorf("attempt %d has finished at once: %v", number, e.Finished())
		}
		e.Close()
	}
}

func TestTheReductionNamesTheGoal(t *testing.T) {
	f := gen.MustFormula(gen.Miter{Bits: 14})
	checker := oracle.NewChecker(f)
	_, _, result := simplify(t, f, engine.Plan{}, engine.Config{Proof: checker})
	cases := goal.OfReduction(result.Reduction.Formula)
	if len(cases) < 2 || checker.Err() != nil {
		t.Errorf("got the cases %v, and the proof's error %v", cases, checker.Err())
	}
}
