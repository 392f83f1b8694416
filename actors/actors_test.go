package actors_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/solver"
)

// stepwise takes one step in each slice, so that even a tiny formula is split.
type stepwise struct{ *dpll }

func (s stepwise) Search(int) solver.Answer { return s.step() }

// unsplittable hides all optional methods.
type unsplittable struct{ solver.Engine }

// learning exports the negation of each cube that it refutes, and searches with what it imports.
type learning struct {
	stepwise
	cube    []solver.Lit
	learned [][]solver.Lit
}

func (e *learning) Assume(cube []solver.Lit) {
	e.cube = slices.Clone(cube)
	e.stepwise.Assume(cube)
}

func (e *learning) Split() (solver.Branch, bool) {
	branch, ok := e.stepwise.Split()
	if ok {
		e.cube = append(e.cube, branch.Lit)
	}
	return branch, ok
}

func (e *learning) Search(int) solver.Answer {
	answer := e.step()
	if answer == solver.Unsatisfiable {
		var clause []solver.Lit
		for _, l := range e.cube {
			clause = append(clause, -l)
		}
		e.learned = append(e.learned, clause)
	}
	return answer
}

func (e *learning) Export() (learned [][]solver.Lit) {
	learned, e.learned = e.learned, nil
	return learned
}

func (e *learning) Import(clauses [][]solver.Lit) { e.clauses = slices.Concat(e.clauses, clauses) }

func TestAUsersEngineAgreesWithBruteForce(t *testing.T) {
	for name, wrap := range map[string]func(stepwise) solver.Engine{
		"splitter": func(s stepwise) solver.Engine { return s },
		"plain":    func(s stepwise) solver.Engine { return unsplittable{s} },
		"sharer":   func(s stepwise) solver.Engine { return &learning{stepwise: s} },
	} {
		var steals int64
		for seed := range uint64(60) {
			random := rand.New(rand.NewPCG(seed, 8))
			formula := oracle.Needle(random, 12, seed%2 == 0)
			if seed%3 == 0 {
				formula = oracle.Mixed(random, 12)
			}
			var clauses [][]solver.Lit
			for c := range formula.Clauses() {
				var clause []solver.Lit
				for _, l := range c {
					clause = append(clause, solver.Lit(1_000_003*l.Dimacs())) // Gaps must cost nothing.
				}
				clauses = append(clauses, clause)
			}
			want := solver.Unsatisfiable
			if oracle.Enumerate(formula).Count(nil) > 0 {
				want = solver.Satisfiable
			}
			newEngine := func(actors.Worker) solver.Engine { return wrap(stepwise{&dpll{clauses: clauses}}) }
			result, err := actors.Solve(t.Context(), clauses, newEngine, actors.Options{Workers: 1 + int(seed%5), Portfolio: seed%7 == 0})
			if err != nil || result.Answer != want || result.Failures > 0 {
				t.Fatalf("%s, seed %d: got %+v, error %v, want %v", name, seed, result, err, want)
			}
			for _, clause := range clauses {
				holds := slices.ContainsFunc(clause, func(l solver.Lit) bool { return slices.Contains(result.Model, l) })
				if want == solver.Satisfiable && !holds {
					t.Fatalf("%s, seed %d: the model %v leaves %v false", name, seed, result.Model, clause)
				}
			}
			steals += result.Steals
		}
		if steals == 0 {
			t.Errorf("%s: no cube was ever stolen", name)
		}
	}
}

// scripted gives the same results at every call.
type scripted struct {
	answer   solver.Answer
	model    []solver.Lit
	branch   solver.Branch
	splits   bool
	exports  [][]solver.Lit
	onImport func([][]solver.Lit)
	closes   *atomic.Int64
}

func (scripted) Assume([]solver.Lit)            {}
func (s scripted) Search(int) solver.Answer     { return s.answer }
func (s scripted) Model() []solver.Lit          { return s.model }
func (s scripted) Split() (solver.Branch, bool) { return s.branch, s.splits }
func (s scripted) Export() [][]solver.Lit       { return s.exports }

func (s scripted) Import(clauses [][]solver.Lit) {
	if s.onImport != nil {
		s.onImport(clauses)
	}
}

func (s scripted) Close() error {
	if s.closes != nil {
		s.closes.Add(1)
	}
	return nil
}

// gapped has no variable 2. Its one model is {1, -3}.
var gapped = [][]solver.Lit{{1}, {-1, -3}}

func always(e solver.Engine) func(actors.Worker) solver.Engine {
	return func(actors.Worker) solver.Engine { return e }
}

func TestABadEngineGivesAClearError(t *testing.T) {
	const sat = solver.Satisfiable
	for want, bad := range map[string]solver.Engine{
		"returned nil":                                   nil,
		"Search returned 7":                              scripted{answer: 7},
		"the model leaves clause 2 false":                scripted{answer: sat, model: []solver.Lit{1, 3}},
		"model has both 1 and -1":                        scripted{answer: sat, model: []solver.Lit{1, -1}},
		"model has the literal 0":                        scripted{answer: sat, model: []solver.Lit{1, 0}},
		"-4, but the formula's variables go from 1 to 3": scripted{answer: sat, model: []solver.Lit{-4}},
		"branch has the literal 9":                       scripted{splits: true, branch: solver.Branch{Lit: 9}},
		"in its cube already":                            scripted{splits: true, branch: solver.Branch{Lit: 1, OtherRefuted: true}},
		"exported has the literal":                       scripted{exports: [][]solver.Lit{{1, math.MinInt}}},
	} {
		if _, err := actors.Solve(t.Context(), gapped, always(bad), actors.Options{Workers: 1}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestBadArgumentsGiveAClearError(t *testing.T) {
	for want, call := range map[string]struct {
		clauses   [][]solver.Lit
		newEngine func(actors.Worker) solver.Engine
		workers   int
	}{
		"clause 2 has the literal 0":          {[][]solver.Lit{{1}, {2, 0}}, always(scripted{}), 1},
		"clause 1 has the literal -536870912": {[][]solver.Lit{{-solver.MaxVar - 1}}, always(scripted{}), 1},
		"makes engines is nil":                {gapped, nil, 1},
		"cannot run -1 workers":               {gapped, always(scripted{}), -1},
	} {
		if _, err := actors.Solve(t.Context(), call.clauses, call.newEngine, actors.Options{Workers: call.workers}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestFormulasWithoutVariables(t *testing.T) {
	for want, clauses := range map[solver.Answer][][]solver.Lit{solver.Satisfiable: nil, solver.Unsatisfiable: {{}}} {
		newEngine := func(actors.Worker) solver.Engine { return &dpll{clauses: clauses} }
		if result, err := actors.Solve(t.Context(), clauses, newEngine, actors.Options{}); err != nil || result.Answer != want {
			t.Errorf("got %+v, error %v, want %v", result, err, want)
		}
	}
}

func TestAFailedEngineIsClosedAndReplaced(t *testing.T) {
	var closes atomic.Int64
	var seeds []uint64
	newEngine := func(w actors.Worker) solver.Engine {
		seeds = append(seeds, w.Seed)
		if len(seeds) == 1 {
			return scripted{answer: solver.Satisfiable, closes: &closes} // Its empty model is wrong.
		}
		return scripted{answer: solver.Satisfiable, model: []solver.Lit{2, 1}, closes: &closes}
	}
	result, err := actors.Solve(t.Context(), gapped, newEngine, actors.Options{Workers: 1})
	if err != nil || !slices.Equal(result.Model, []solver.Lit{1, -3}) || result.Failures != 1 || closes.Load() != 2 || seeds[0] == seeds[1] {
		t.Errorf("got %+v, error %v, after %d closes, with the seeds %v", result, err, closes.Load(), seeds)
	}
}

func TestClausesArriveInTheUsersNumbering(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var imported [][]solver.Lit
	engines := []scripted{
		{exports: [][]solver.Lit{{1, 2}, {-3}}}, // The first has a variable that is in no clause, and is dropped.
		{onImport: func(clauses [][]solver.Lit) { imported = append(imported, clauses...); cancel() }},
	}
	newEngine := func(w actors.Worker) solver.Engine { return engines[w.Index] }
	result, err := actors.Solve(ctx, gapped, newEngine, actors.Options{Workers: 2, Portfolio: true})
	if err != nil || result.Answer != solver.Unknown || !slices.EqualFunc(imported, [][]solver.Lit{{-3}}, slices.Equal) {
		t.Errorf("got %+v, error %v, and the imports %v", result, err, imported)
	}
}
