package fraig

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/internal/tools/gen"
	"github.com/magpie-sat/magpie/solver/internal/crew"
	"github.com/magpie-sat/magpie/solver/internal/gates"
	"github.com/magpie-sat/magpie/solver/internal/store"
	"github.com/magpie-sat/magpie/solver/internal/storetest"
)

func TestItFiresAndDerivesOnlyWhatFollows(t *testing.T) {
	storetest.RequireImplied(t, func(s *store.Store) bool { return Sweep(s, gates.Find(s), nil) > 0 })
}

// outcome is what a sweep has come to.
type outcome struct {
	refuted, helped bool
	merged          int
	ticks           ticks
}

// sweepOn runs a sweep as the simplifier does, in short slices beside its crew.
func sweepOn(cores int, f *cnf.Formula, config engine.Config) (result outcome) {
	s, helpers := store.New(f, config), crew.New(cores)
	defer s.Close()
	defer helpers.Close()
	done := false
	s.Slices.Start(func() {
		s.AtRoot(engine.Load, s.Load)
		s.AtRoot(engine.Fraig, func() { result.merged = Sweep(s, gates.Find(s), helpers) })
		done = true
		s.Slices.Suspend()
	})
	for slice := 0; !done; slice++ {
		lent := min(1+slice/3%4, cores) // The master lends cores, and takes them back.
		longest := helpers.RunSlice(engine.Limit{Ticks: 300}, lent, func(limit engine.Limit) { s.Slices.Run(&s.Stats, limit) })
		result.helped = result.helped || longest > 0
	}
	result.refuted, result.ticks = s.Inconsistent, s.Stats.Ticks
	return result
}

func TestItRefutesRewrittenCircuitsWithAProofOnAnyCores(t *testing.T) {
	helped := 0
	for seed := range uint64(*storetest.Rounds / 15) {
		random := rand.New(rand.NewPCG(seed, 1))
		f, cores := oracle.Rewritten(random, 3+random.IntN(30), 40+random.IntN(60)), 1+int(seed%4)
		checker := oracle.NewChecker(f)
		first := sweepOn(cores, f, engine.Config{Seed: seed, Eager: true, Proof: checker})
		if !first.refuted || !checker.Refuted() {
			t.Fatalf("seed %d: got %+v, and the proof's error %v", seed, first, checker.Err())
		}
		if again := sweepOn(cores, f, engine.Config{Seed: seed, Eager: true}); again != first {
			t.Fatalf("seed %d: got %+v, and without a proof %+v", seed, first, again)
		}
		if first.helped {
			helped++
		}
	}
	if helped == 0 {
		t.Error("no helper ever ran")
	}
}

// Without some clauses, gates are missing or false candidates abound. Units make inputs constant.
func TestEachStepHoldsOnDamagedCircuits(t *testing.T) {
	merged := 0
	for seed := range uint64(*storetest.Rounds / 5) {
		random := rand.New(rand.NewPCG(seed, 2))
		whole := oracle.Rewritten(random, 3+random.IntN(20), 30+random.IntN(30))
		var b cnf.Builder
		for c := range whole.Clauses() {
			if len(c) <= 4 && random.IntN(100) > 0 {
				b.Add(c)
			}
		}
		for _, l := range oracle.Cube(random, whole, 3) {
			b.Add(cnf.Clause{l})
		}
		f := b.Build(0)
		checker := oracle.NewChecker(f)
		result := sweepOn(1+int(seed%3), f, engine.Config{Seed: seed, Eager: true, Proof: checker})
		if checker.Err() != nil || result.refuted != checker.Refuted() {
			t.Fatalf("seed %d: got %+v, and the proof's error %v", seed, result, checker.Err())
		}
		merged += result.merged
	}
	if merged == 0 {
		t.Error("nothing was merged")
	}
}

// parityMiter compares the parity of all inputs, summed up in two orders, so many times. No proof of that is short.
func parityMiter(inputs, outputs int) *cnf.Formula {
	var b cnf.Builder
	random, next := rand.New(rand.NewPCG(1, 5)), cnf.Var(inputs)
	xor := func(x, y cnf.Lit) cnf.Lit {
		for signs := range cnf.Lit(4) {
			b.Add(cnf.Clause{x ^ signs&1, y ^ signs>>1, next.Neg() ^ signs&1 ^ signs>>1})
		}
		next++
		return (next - 1).Pos()
	}
	parity := func() cnf.Lit {
		order := random.Perm(inputs)
		sum := cnf.Var(order[0]).Pos()
		for _, v := range order[1:] {
			sum = xor(sum, cnf.Var(v).Pos())
		}
		return sum
	}
	var differences cnf.Clause
	for range outputs {
		differences = append(differences, xor(parity(), parity()))
	}
	b.Add(differences)
	return b.Build(0)
}

func TestItGivesUpOnAHardMiter(t *testing.T) {
	f := parityMiter(48, 8)
	for _, cores := range []int{1, 3} {
		if result := sweepOn(cores, f, engine.Config{}); result.refuted || result.ticks > 2*newBudget(f.Vars(), true).left {
			t.Errorf("%d cores: got %+v", cores, result)
		}
	}
}

func TestLongProofsHold(t *testing.T) {
	f := parityMiter(9, 2)
	for _, cores := range []int{1, 3} {
		checker := oracle.NewChecker(f)
		if result := sweepOn(cores, f, engine.Config{Proof: checker}); !checker.Refuted() || result.helped != (cores > 1) {
			t.Errorf("%d cores: got %+v, and the proof's error %v", cores, result, checker.Err())
		}
	}
}

// Random patterns hardly ever make a wide AND true, so only a counterexample tells these from constants and from each other.
func TestRareSignalsAreToldApartAndTheirTwinsMerged(t *testing.T) {
	const width, signals = 40, 8
	var b cnf.Builder
	next := cnf.Var(width)
	and := func(inputs ...cnf.Lit) cnf.Lit {
		for _, c := range cnf.Cube(inputs).Defining(next.Pos()) {
			b.Add(c)
		}
		next++
		return (next - 1).Pos()
	}
	random := rand.New(rand.NewPCG(1, 3))
	for range signals {
		var value cnf.Cube
		for v := range cnf.Var(width) {
			value = append(value, v.Lit(random.IntN(2) == 0))
		}
		and(value...)
		and(and(value[:width/2]...), and(value[width/2:]...))
	}
	f := b.Build(0)
	binaries := func(clauses []cnf.Clause) int {
		return len(slices.DeleteFunc(clauses, func(c cnf.Clause) bool { return len(c) != 2 }))
	}
	merged := 0
	before := binaries(storetest.Alone(f, engine.Config{}, func(*store.Store) {}))
	after := binaries(storetest.Alone(f, engine.Config{}, func(s *store.Store) { merged = Sweep(s, gates.Find(s), nil) }))
	if merged != signals || after != before+2*signals {
		t.Errorf("it merged %d, and %d binary clauses became %d", merged, before, after)
	}
}

func TestOnlyAMiterCountsAsOne(t *testing.T) {
	isMiter := func(f *cnf.Formula) (miter bool) {
		storetest.Alone(f, engine.Config{}, func(s *store.Store) { miter = newSweep(s, gates.Find(s), s.Tables).simulator.isMiter() })
		return miter
	}
	if !isMiter(oracle.Rewritten(rand.New(rand.NewPCG(1, 4)), 20, 200)) || !isMiter(parityMiter(20, 4)) {
		t.Error("a miter was not recognised")
	}
	if isMiter(gen.MustFormula(gen.Parity{Inputs: 100})) {
		t.Error("a parity chain counts as a miter")
	}
}
