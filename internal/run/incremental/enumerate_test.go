package incremental

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

func TestEnumerateYieldsEachProjectedModelOnce(t *testing.T) {
	total := 0
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 2))
		mixed := oracle.Mixed(random, 10)
		var some cnf.Builder // The whole formula would have few models.
		for c := range mixed.Clauses() {
			if random.IntN(2) == 0 {
				some.Add(c)
			}
		}
		f := some.Snapshot(mixed.Vars())
		var variables []cnf.Var
		for _, v := range random.Perm(f.Vars())[:random.IntN(7)] {
			variables = append(variables, cnf.Var(v))
		}
		s := newTestSolver(t, 1+int(seed%3), seed, seed%2 == 0)
		s.mustAdd(t, f)
		yielded := make([]int, 1<<len(variables)) // by assignment, with a bit for each variable
		complete, err := s.Enumerate(t.Context(), variables, func(found cnf.Cube) bool {
			bits := 0
			for i, v := range variables {
				if found[i] == v.Pos() {
					bits |= 1 << i
				}
			}
			yielded[bits]++
			total++
			return true
		})
		if !complete || err != nil || s.failures() > 0 {
			t.Fatalf("seed %d: got %v and %v, with %d failed engines", seed, complete, err, s.failures())
		}
		models := oracle.Enumerate(f)
		for bits, times := range yielded {
			var cube cnf.Cube
			for i, v := range variables {
				cube = append(cube, v.Lit(bits>>i&1 == 1))
			}
			if want := min(models.Count(cube), 1); times != want {
				t.Fatalf("seed %d: %v came %d times, want %d", seed, cube, times, want)
			}
		}
	}
	if total < 100 {
		t.Errorf("the formulas had only %d models in all", total)
	}
}

func TestEnumerateSaysThatItWasStopped(t *testing.T) {
	for _, byContext := range []bool{false, true} {
		s := newTestSolver(t, 1, 0, false)
		s.mustAdd(t, gen.MustFormula(gen.Pigeonhole{Pigeons: 2, Holes: 4}))
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		complete, err := s.Enumerate(ctx, []cnf.Var{0, 1, 2}, func(cnf.Cube) bool {
			calls++
			if byContext {
				cancel()
			}
			return byContext
		})
		cancel()
		if complete || err != nil || calls != 1 {
			t.Errorf("stopped by the context: %v; got %v and %v after %d models", byContext, complete, err, calls)
		}
	}
}
