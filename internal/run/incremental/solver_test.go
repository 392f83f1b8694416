package incremental

import (
	"context"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/internal/tools/gen"
	"github.com/magpie-sat/magpie/messages"
)

// testSolver counts its parallel runs. They are in lockstep, so a seed gives one search.
type testSolver struct {
	*Solver
	parallelRuns int
}

func newTestSolver(t *testing.T, workers int, seed uint64, eager bool) *testSolver {
	strategies := actors.Builtin().Strategies
	portfolio := slices.IndexFunc(strategies, func(s runconfig.Strategy) bool { return s.Name == "portfolio" })
	s := &testSolver{}
	s.Solver = New(Config{
		Actors: runconfig.Config{
			Workers: workers, Strategy: strategies[portfolio], Seed: seed, Share: true,
			Log: &logrus.Logger{Out: io.Discard},
		},
		Run: func(ctx context.Context, config runconfig.Config) (*messages.Outcome, error) {
			s.parallelRuns++
			return actors.Builtin().RunInLockstep(ctx, config)
		},
		Repeatable: true, Eager: eager,
	})
	t.Cleanup(s.Close)
	return s
}

func (s *testSolver) failures() (total int) {
	for _, summary := range s.Summaries() {
		total += int(summary.From.Incarnation)
	}
	return total
}

type spelledAnswer struct {
	Answer
	Model cnf.Cube
}

func (s *testSolver) mustSolve(t *testing.T, assumptions cnf.Cube) spelledAnswer {
	t.Helper()
	answer, err := s.Solve(t.Context(), Question{Assumptions: assumptions})
	if err != nil {
		t.Fatal(err)
	}
	if answer.Status != engine.Satisfiable {
		return spelledAnswer{Answer: answer}
	}
	return spelledAnswer{answer, s.Spell(answer.Values)}
}

func (s *testSolver) mustAdd(t *testing.T, f *cnf.Formula) {
	t.Helper()
	if err := s.AddFormula(f); err != nil {
		t.Fatal(err)
	}
}

func allIn(literals, cube cnf.Cube) bool {
	return !slices.ContainsFunc(literals, func(l cnf.Lit) bool { return !slices.Contains(cube, l) })
}

func TestAnswersAndCoresAgreeWithBruteForceAsTheFormulaGrows(t *testing.T) {
	seen, parallelRuns := map[engine.Status]int{}, 0
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		f := oracle.Mixed(random, 11)
		s := newTestSolver(t, 1+int(seed%3), seed, seed%2 == 0)
		var added cnf.Builder
		for c := range f.Clauses() {
			added.Add(c)
			if err := s.Add(c); err != nil {
				t.Fatal(err)
			}
			if random.IntN(6) > 0 {
				continue
			}
			models, assumptions := oracle.Enumerate(added.Snapshot(f.Vars())), oracle.Cube(random, f, 4)
			answer := s.mustSolve(t, assumptions)
			seen[answer.Status]++
			switch {
			case models.Count(assumptions) == 0:
				if answer.Status != engine.Refuted || !allIn(answer.Core, assumptions) || models.Count(answer.Core) > 0 {
					t.Fatalf("seed %d: %v has no model, but got %+v", seed, assumptions, answer)
				}
			case answer.Status != engine.Satisfiable || !allIn(assumptions, answer.Model) || models.Count(answer.Model) == 0:
				t.Fatalf("seed %d: %v has a model, but got %+v", seed, assumptions, answer)
			}
		}
		if s.failures() > 0 {
			t.Errorf("seed %d: an engine has failed", seed)
		}
		parallelRuns += s.parallelRuns
	}
	if seen[engine.Satisfiable] == 0 || seen[engine.Refuted] == 0 || parallelRuns == 0 {
		t.Errorf("the formulas gave the answers %v in %d parallel runs; want some of each", seen, parallelRuns)
	}
}

func TestModelsAreInTheCallersNumbering(t *testing.T) {
	s := newTestSolver(t, 1, 0, false)
	low, middle, high := cnf.Var(7), cnf.Var(5000), cnf.Var(cnf.MaxVars-1)
	if err := s.Add(cnf.Clause{high.Neg(), low.Neg()}); err != nil {
		t.Fatal(err)
	}
	answer := s.mustSolve(t, cnf.Cube{high.Pos(), middle.Neg()})
	if want := (cnf.Cube{low.Neg(), middle.Neg(), high.Pos()}); !slices.Equal(answer.Model, want) {
		t.Errorf("got %v, want %v", answer.Model, want)
	}
	if !s.Knows(middle) || s.Knows(0) {
		t.Error("the solver should know exactly the variables that were mentioned")
	}
}

// The formula is too hard for one engine's first try, with the schedules of a real run.
func TestAHardQueryGoesParallelAndWhatIsLearnedStays(t *testing.T) {
	s := newTestSolver(t, 3, 1, false)
	pigeons := gen.MustFormula(gen.Pigeonhole{Pigeons: 9, Holes: 8})
	selector := cnf.Var(pigeons.Vars())
	for c := range pigeons.Clauses() {
		if err := s.Add(append(slices.Clone(c), selector.Neg())); err != nil {
			t.Fatal(err)
		}
	}
	for call := range 2 {
		answer := s.mustSolve(t, cnf.Cube{selector.Pos()})
		if answer.Status != engine.Refuted || !slices.Equal(answer.Core, cnf.Cube{selector.Pos()}) || s.parallelRuns != 1 {
			t.Fatalf("call %d: got %+v after %d parallel runs; want the selector as the core, after one", call, answer, s.parallelRuns)
		}
	}
	if answer := s.mustSolve(t, nil); !slices.Contains(answer.Model, selector.Neg()) {
		t.Errorf("without the assumption got %+v, want a model", answer)
	}
}

func TestTheLimitOnConflictsCountsFromWhenItIsSet(t *testing.T) {
	s := newTestSolver(t, 1, 0, false)
	s.mustAdd(t, gen.MustFormula(gen.Pigeonhole{Pigeons: 7, Holes: 6}))
	for call := range 3 {
		before := s.conflicts()
		s.LimitConflicts(20)
		answer := s.mustSolve(t, nil)
		// An engine finishes a run of consecutive conflicts before it looks at the limit.
		if spent := s.conflicts() - before; answer.Status != engine.Unknown || spent < 20 || spent > 25 {
			t.Fatalf("call %d: got %+v after %d conflicts, want no answer after about 20", call, answer, spent)
		}
	}
	s.LimitConflicts(0)
	if answer := s.mustSolve(t, nil); answer.Status != engine.Refuted {
		t.Errorf("without a limit got %+v", answer)
	}
}

// lyingEngine claims that the assignment of false to all variables is a model.
type lyingEngine struct {
	engine.Incremental
	vars int
}

func (lyingEngine) Try(engine.Limit) (engine.Status, bool) { return engine.Satisfiable, true }
func (e lyingEngine) Model() cnf.Model                     { return make(cnf.Model, e.vars) }

func TestAnEngineWithAWrongModelIsReplaced(t *testing.T) {
	s := newTestSolver(t, 2, 0, false)
	assumptions := cnf.Cube{cnf.Var(0).Pos()}
	s.mustSolve(t, assumptions)
	s.workers[0].engine = lyingEngine{s.workers[0].engine, 1}
	if answer := s.mustSolve(t, assumptions); !slices.Equal(answer.Model, assumptions) || s.failures() != 1 {
		t.Errorf("got %+v with %d failures, want the true model with one", answer, s.failures())
	}
}
