package magpie

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

func solverOf(t *testing.T, f *Formula) *Solver {
	t.Helper()
	s, err := NewSolver(Options{Workers: 2})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	if err := s.AddFormula(f); err != nil {
		t.Fatal(err)
	}
	return s
}

// Each question keeps a start of the last one's assumptions, so that their levels are kept too.
func TestQuestionsAgreeWithExhaustiveSearch(t *testing.T) {
	answers := map[Answer]int{}
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 7))
		f := gen.MustFormula(gen.Random{Vars: 12, Clauses: 20 + random.IntN(25), K: 3, Seed: seed})
		s := solverOf(t, &Formula{read: f})
		var cube cnf.Cube
		for range 30 {
			cube = append(cube[:random.IntN(len(cube)+1)], oracle.Cube(random, f, 4)...)
			clause, whole := cnf.Clause(oracle.Cube(random, f, 3)), f
			if len(clause) > 0 {
				whole = oracle.With(f, []cnf.Clause{clause})
			}
			models := oracle.Enumerate(whole)
			holds := func(literals []Lit) bool {
				cube, _ := cnf.AppendFromDimacs(nil, literals)
				return models.Count(cube) > 0
			}
			if err := s.Prefer(public(oracle.Cube(random, f, 1))...); err != nil {
				t.Fatal(err)
			}
			q := Question{Assumptions: public(cube), Clause: public(clause), Minimal: random.IntN(2) == 0}
			result, err := s.Ask(t.Context(), q)
			answers[result.Answer]++
			right := result.Answer == Satisfiable && holds(slices.Concat(result.Model, q.Assumptions))
			if !holds(q.Assumptions) {
				right = result.Answer == Unsatisfiable && !holds(result.Failed) && result.Minimal == q.Minimal
			}
			for i, l := range result.Failed {
				right = right && slices.Contains(q.Assumptions, l) && (!q.Minimal || holds(slices.Delete(slices.Clone(result.Failed), i, i+1)))
			}
			if err != nil || !right {
				t.Fatalf("seed %d: %+v gave %+v, and the error %v", seed, q, result, err)
			}
		}
	}
	if answers[Satisfiable] < 200 || answers[Unsatisfiable] < 200 {
		t.Errorf("the answers were %v", answers)
	}
}

func TestPreferencesChooseAmongTheModelsThatAreShown(t *testing.T) {
	var f Formula
	if err := f.Add(1, 2, 3, 40_000_000); err != nil {
		t.Fatal(err)
	}
	s := solverOf(t, &f)
	for _, want := range []Model{{1, -3, 40_000_000}, {-1, 3, -40_000_000}, {-1, -3, -40_000_000}} {
		if err := s.Prefer(want...); err != nil {
			t.Fatal(err)
		}
		if err := s.Prefer(2); err != nil {
			t.Fatal(err)
		}
		if result, err := s.Ask(t.Context(), Question{Shown: []Var{40_000_000, 3, 1, 3, 9}}); err != nil || !slices.Equal(result.Model, want) {
			t.Errorf("got %v and the error %v, want %v", result.Model, err, want)
		}
	}
}

func TestAQuestionsLimitHoldsForItAlone(t *testing.T) {
	s := solverOf(t, generated(gen.Pigeonhole{Pigeons: 7, Holes: 6}))
	if result, err := s.Ask(t.Context(), Question{Conflicts: 10}); err != nil || result.Answer != Unknown {
		t.Errorf("with a limit got %v, and the error %v", result.Answer, err)
	}
	if result, err := s.Solve(t.Context()); err != nil || result.Answer != Unsatisfiable {
		t.Errorf("without one got %v, and the error %v", result.Answer, err)
	}
	for _, q := range []Question{{Conflicts: -1}, {Shown: []Var{0}}, {Clause: []Lit{0}}} {
		if _, err := s.Ask(t.Context(), q); err == nil {
			t.Errorf("%+v was accepted", q)
		}
	}
}
