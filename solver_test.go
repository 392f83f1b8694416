package magpie

import (
	"context"
	"errors"
	"flag"
	"io"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/magpie-sat/magpie/internal/run"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

var sequences = flag.Uint64("sequences", 300, "how many seeded sequences of adding, assuming and solving to check")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newSolver(t testing.TB, options Options) *Solver {
	s := must(NewSolver(options))
	t.Cleanup(func() { s.Close() })
	return s
}

func formulaOf(clauses ...[]Lit) *Formula {
	f := &Formula{}
	for _, c := range clauses {
		if err := f.Add(c...); err != nil {
			panic(err)
		}
	}
	return f
}

func withUnits(clauses [][]Lit, units []Lit) *Formula {
	return formulaOf(slices.Concat(clauses, slices.Collect(slices.Chunk(units, 1)))...)
}

// hasModel solves afresh: by exhaustive search if it can.
func hasModel(t *testing.T, f *Formula) bool {
	if numbered := run.Compact(f.view()); numbered.Vars() <= 16 {
		return oracle.Enumerate(numbered).Count(nil) > 0
	}
	return must(Solve(t.Context(), f, Options{Workers: 1, Engine: EngineDPLL, Deterministic: true})).Answer == Satisfiable
}

// script draws the clauses of a growing formula, with gates so that elimination has work.
type script struct {
	*rand.Rand
	vars, most int
	stride     Lit
}

func (s *script) literals(n int) (literals []Lit) {
	for range n {
		literals = append(literals, s.stride*Lit(1+s.IntN(s.vars))*Lit(1-2*s.IntN(2)))
	}
	return literals
}

func (s *script) clauses() [][]Lit {
	if s.vars < s.most && s.IntN(4) == 0 {
		in := s.literals(2)
		s.vars++
		out := s.stride * Lit(s.vars)
		if s.IntN(4) == 0 {
			return [][]Lit{{-out, in[0]}, {out, -in[0]}}
		}
		return [][]Lit{{-out, in[0]}, {-out, in[1]}, {out, -in[0], -in[1]}}
	}
	return [][]Lit{s.literals([]int{2, 3, 3, 3, 3, 3, 3, 4}[s.IntN(8)])}
}

func TestSequencesAgainstFreshSolving(t *testing.T) {
	var models, cores, refutations, removed int
	for seed := range *sequences {
		script := &script{Rand: rand.New(rand.NewPCG(seed, 8)), most: []int{16, 16, 90}[seed%3], stride: []Lit{1, 1, 1, 100_003}[seed%4]}
		script.vars = script.most * 2 / 3
		s := must(NewSolver(Options{Workers: []int{1, 1, 2, 4, 1}[seed%5], Seed: seed, Deterministic: seed%2 == 0, eager: true}))
		var clauses [][]Lit
		for call := range 10 {
			for range script.IntN(script.most * 3 / 4) {
				for _, c := range script.clauses() {
					clauses = append(clauses, c)
					if err := s.Add(c...); err != nil {
						t.Fatal(err)
					}
				}
			}
			assumptions := script.literals(script.IntN(5))
			if script.IntN(4) == 0 { // A call that is cut short must leave the engines fit for the next.
				s.session.ConflictLimit = 1 + script.Int64N(3)
				must(s.Solve(t.Context(), script.literals(2)...))
				s.session.ConflictLimit = 0
			}
			result, whole := must(s.Solve(t.Context(), assumptions...)), withUnits(clauses, assumptions)
			switch {
			case result.Answer == Unknown || hasModel(t, whole) != (result.Answer == Satisfiable):
				t.Fatalf("seed %d, call %d: got %v", seed, call, result.Answer)
			case slices.ContainsFunc(result.Workers, func(w WorkerStats) bool { return w.Failures > 0 }):
				t.Fatalf("seed %d, call %d: an engine failed", seed, call)
			case result.Answer == Satisfiable:
				if err := checkModel(whole, result.Model); err != nil {
					t.Fatalf("seed %d, call %d: %v", seed, call, err)
				}
				if models++; result.Workers[0].Variables < int64(len(result.Model))/2 {
					removed++
				}
			case slices.ContainsFunc(result.Failed, func(l Lit) bool { return !slices.Contains(assumptions, l) }) || hasModel(t, withUnits(clauses, result.Failed)):
				t.Fatalf("seed %d, call %d: %v is no core of %v", seed, call, result.Failed, assumptions)
			case len(result.Failed) > 0:
				cores++
			default:
				refutations++
			}
		}
		s.Close()
	}
	t.Logf("%d models, %d of them with most variables removed; %d cores; %d refutations", models, removed, cores, refutations)
	if min(models, removed, cores, refutations) < int(*sequences)/20 {
		t.Error("the sequences are one-sided")
	}
}

// guarded adds a formula that holds only where the guard does.
func guarded(s *Solver, f *Formula, guard Lit) {
	for c := range f.Clauses() {
		if err := s.Add(append(c, -guard)...); err != nil {
			panic(err)
		}
	}
}

func TestHardCallsSpreadAndWhatIsLearnedStays(t *testing.T) {
	const guard, other = 100_000, 100_001
	s := newSolver(t, Options{Workers: 2})
	guarded(s, generated(gen.Miter{Bits: 6}), guard)
	first, again := must(s.Solve(t.Context(), other, guard)), must(s.Solve(t.Context(), guard))
	if !slices.Equal(first.Failed, []Lit{guard}) || first.Workers[1].Conflicts == 0 || again.Answer != Unsatisfiable {
		t.Errorf("got %+v, then %+v", first, again)
	}
	for i, w := range again.Workers {
		if w.Conflicts != first.Workers[i].Conflicts {
			t.Errorf("worker %d went from %d to %d conflicts", i, first.Workers[i].Conflicts, w.Conflicts)
		}
	}
	if result := must(s.Solve(t.Context())); result.Answer != Satisfiable || result.Model.Value(guard) {
		t.Errorf("got %+v", result)
	}
}

func TestEasyCallsStartNoGoroutine(t *testing.T) {
	s, before := newSolver(t, Options{Workers: 4}), runtime.NumGoroutine()
	guarded(s, easy, 1000)
	if result := must(s.Solve(t.Context(), 1000)); result.Answer != Unsatisfiable || runtime.NumGoroutine() > before {
		t.Errorf("got %v, and %d goroutines after %d", result.Answer, runtime.NumGoroutine(), before)
	}
}

func TestASolverOutlivesItsLimitsAndRefusesMisuse(t *testing.T) {
	const guard = 5000
	ctx, cancel := context.WithCancel(t.Context())
	var s *Solver
	var during []error
	s = newSolver(t, Options{Workers: 2, Progress: func(Progress) {
		_, err := s.Solve(ctx)
		during = []error{err, s.Add(1)}
		cancel()
	}})
	guarded(s, endless, guard)
	if result, err := s.Solve(ctx, guard); err != nil || result.Answer != Unknown || !slices.Equal(during, []error{ErrBusy, ErrBusy}) {
		t.Errorf("got %v, error %v, and meanwhile %v", result.Answer, err, during)
	}
	var none context.Context
	_, noContext := s.Solve(none)
	_, zero := s.Solve(t.Context(), 0)
	for i, err := range []error{noContext, zero, s.Add(guard, 0), s.Add(guard, MaxVar.Neg()-1), s.AddFormula(nil), new(Solver).Add(1), (*Solver)(nil).Add(1)} {
		if err == nil {
			t.Errorf("misuse %d was accepted", i)
		}
	}
	if result := must(s.Solve(t.Context(), -guard, MaxVar.Pos())); result.Answer != Satisfiable || !result.Model.Value(MaxVar) {
		t.Errorf("got %v", result.Answer)
	}
	if errors.Join(s.Close(), s.Close()) != nil || !errors.Is(s.Add(1), ErrClosed) {
		t.Error("closing went wrong")
	}
	for _, options := range []Options{{Strategy: StrategySteal}, {Engine: EngineDPLL}, {Proof: io.Discard}, {Checkpoint: "x"}, {Simulate: true}, {Workers: -1}} {
		if _, err := NewSolver(options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
}

func TestCloseEndsACall(t *testing.T) {
	var s *Solver
	s = must(NewSolver(Options{Workers: 2, Deterministic: true, Progress: func(Progress) { s.Close() }}))
	guarded(s, endless, 5000)
	if result, err := s.Solve(t.Context(), 5000); err != nil || result.Answer != Unknown || s.session != nil {
		t.Errorf("got %v, error %v", result.Answer, err)
	}
}

// Go ends the process if a coroutine passes between a locked thread and another.
func TestCallersMayLockTheirThreads(t *testing.T) {
	const guard = 5000
	s, miter := must(NewSolver(Options{Workers: 2, Conflicts: 20_000})), generated(gen.Miter{Bits: 5})
	guarded(s, endless, guard)
	for _, call := range []func() bool{
		func() bool { return must(Solve(t.Context(), miter, Options{Workers: 2})).Answer == Unsatisfiable },
		func() bool { return must(s.Solve(t.Context(), guard)).Answer == Unknown },
		func() bool { return must(s.Solve(t.Context(), -guard)).Answer == Satisfiable },
		func() bool { return s.Close() == nil },
	} {
		var done sync.WaitGroup
		done.Go(func() {
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			if !call() {
				t.Error("a call went wrong")
			}
		})
		done.Wait()
	}
}

func TestManySolversShareAFormula(t *testing.T) {
	shared := &Formula{}
	for c := range generated(gen.Miter{Bits: 4}).Clauses() {
		_ = shared.Add(c...)
	}
	var all sync.WaitGroup
	for range 8 {
		all.Go(func() {
			s := newSolver(t, Options{Workers: 2})
			if s.AddFormula(shared) != nil || must(s.Solve(t.Context())).Answer != Unsatisfiable || must(Solve(t.Context(), shared, Options{})).Answer != Unsatisfiable {
				t.Error("a solver went wrong")
			}
		})
	}
	all.Wait()
}

func TestADeterministicSolverRepeats(t *testing.T) {
	history := func() (results []Result) {
		s := newSolver(t, Options{Workers: 3, Deterministic: true, Conflicts: 25_000})
		guarded(s, endless, 5000)
		for _, guard := range []Lit{5000, -5000} {
			result := must(s.Solve(t.Context(), guard))
			result.Elapsed = 0
			results = append(results, result)
		}
		return results
	}
	if first, again := history(), history(); !reflect.DeepEqual(first, again) || first[0].Workers[2].Imported == 0 {
		t.Errorf("got %+v, then %+v", first[0].Workers, again[0].Workers)
	}
}
