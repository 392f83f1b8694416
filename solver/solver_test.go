package solver

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// sparse spreads the variables far apart, in reverse order.
func sparse(literals []cnf.Lit) (spread []Lit) {
	for _, l := range literals {
		spread = append(spread, Lit(l.On(MaxVar-1-1000*l.Var()).Dimacs()))
	}
	return spread
}

func dense(literals []Lit) (cube cnf.Cube) {
	for _, given := range literals {
		l := cnf.FromDimacs(int(given))
		cube = append(cube, l.On((MaxVar-1-l.Var())/1000))
	}
	return cube
}

func TestASolverAgreesWithBruteForceAsItsFormulaGrows(t *testing.T) {
	answers := map[Answer]int{}
	for seed := range *rounds / 2 {
		random := rand.New(rand.NewPCG(seed, 0))
		f, s := oracle.Mixed(random, 12), New(Options{Seed: seed})
		var added []cnf.Clause
		for c := range f.Clauses() {
			added = append(added, c)
			if err := s.Add(sparse(c)...); err != nil {
				t.Fatal(err)
			}
			if random.IntN(8) > 0 {
				continue
			}
			cube := oracle.Cube(random, f, 4)
			models := oracle.Enumerate(oracle.With(variablesOf(f), added))
			result, err := s.Solve(t.Context(), sparse(cube)...)
			answers[result.Answer]++
			model, failed := dense(result.Model), dense(result.Failed)
			holds := func(l cnf.Lit) bool { return slices.Contains(model, l) }
			var right bool
			if result.Answer == Satisfiable {
				right = !slices.ContainsFunc(cube, func(l cnf.Lit) bool { return !holds(l) }) &&
					!slices.ContainsFunc(added, func(c cnf.Clause) bool { return !slices.ContainsFunc(c, holds) })
			} else {
				_, within := cube.PrefixHolding(failed)
				right = result.Answer == Unsatisfiable && within && models.Count(failed) == 0
			}
			if err != nil || !right {
				t.Fatalf("seed %d, under %v: got %+v, error %v", seed, cube, result, err)
			}
		}
		s.Close()
	}
	if min(answers[Satisfiable], answers[Unsatisfiable]) < int(*rounds/10) {
		t.Errorf("the answers are one-sided: %v", answers)
	}
}

func TestASolverOutlivesItsLimitsAndRefusesMisuse(t *testing.T) {
	runtime.LockOSThread() // A hard call must not tie the engine to this thread.
	s := New(Options{Conflicts: 3000})
	if result, err := s.Solve(t.Context()); err != nil || result.Answer != Satisfiable || result.Model == nil {
		t.Errorf("without clauses: got %+v, error %v", result, err)
	}
	for c := range gen.MustFormula(gen.Miter{Bits: 6}).Clauses() {
		if err := s.Add(cnf.AppendDimacs[Lit](nil, c)...); err != nil {
			t.Fatal(err)
		}
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if result, err := s.Solve(ended); err != nil || result.Answer != Unknown {
		t.Errorf("after the context: got %+v, error %v", result, err)
	}
	result, err := s.Solve(t.Context())
	if err != nil || result.Answer != Unknown || result.Conflicts != 3000 {
		t.Errorf("at the limit: got %+v, error %v", result, err)
	}
	runtime.UnlockOSThread()
	for err == nil && result.Answer == Unknown {
		result, err = s.Solve(t.Context())
	}
	if result.Answer != Unsatisfiable || s.Add(1, 0) == nil || s.Add(MaxVar+1) == nil {
		t.Errorf("got %+v, error %v, or a bad literal was taken", result, err)
	}
	s.Close()
	if !errors.Is(s.Add(1), ErrClosed) || !errors.Is(new(Solver).Add(1), ErrClosed) || s.Close() != nil {
		t.Error("a closed solver was used")
	}
}

// variablesOf returns a formula with the variables of f, and all assignments for models.
func variablesOf(f *cnf.Formula) *cnf.Formula { return new(cnf.Builder).Snapshot(f.Vars()) }
