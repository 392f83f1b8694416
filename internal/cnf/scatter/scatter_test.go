package scatter

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
)

func TestThePartsHoldEachModelOnce(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		f, parts := oracle.Mixed(random, 1+random.IntN(10)), 1+random.IntN(9)
		var ranked []cnf.Var
		for _, v := range random.Perm(f.Vars())[:random.IntN(f.Vars()+1)] {
			ranked = append(ranked, cnf.Var(v))
		}
		conjunctions := slices.Collect(Conjunctions(f, ranked, parts, seed))
		var definitions []cnf.Clause
		for i, c := range conjunctions {
			definitions = append(definitions, c.Defining(cnf.Var(f.Vars()+i).Pos())...)
		}
		defined, total := oracle.Enumerate(oracle.With(f, definitions)), 0
		for part, cube := range Cubes(cnf.Var(f.Vars()), parts) {
			models := oracle.Enumerate(oracle.With(f, Clauses(conjunctions, part))).Count(nil)
			if defined.Count(cube) != models {
				t.Fatalf("seed %d: part %d has %d models as clauses, and %d as a cube", seed, part, models, defined.Count(cube))
			}
			total += models
		}
		if want := oracle.Enumerate(f).Count(nil); total != want {
			t.Fatalf("seed %d: the parts hold %d models, the formula %d", seed, total, want)
		}
	}
}

func unconstrained(vars int) *cnf.Formula {
	var b cnf.Builder
	for v := range cnf.Var(vars) {
		b.Add(cnf.Clause{v.Pos(), v.Neg()})
	}
	return b.Build(vars)
}

func TestThePartsAreOfAboutEqualSize(t *testing.T) {
	const vars = 12
	f := unconstrained(vars)
	for _, parts := range []int{2, 3, 5, 7, 8, 16, 23, 64, 200} {
		conjunctions := slices.Collect(Conjunctions(f, nil, parts, 1))
		for part := range parts {
			size := oracle.Enumerate(oracle.With(f, Clauses(conjunctions, part))).Count(nil)
			if ratio := float64(size*parts) / (1 << vars); ratio < 0.6 || ratio > 1.6 {
				t.Errorf("part %d of %d has %.2f times its share", part, parts, ratio)
			}
		}
	}
}

func TestTheSeedAndTheRankingDecide(t *testing.T) {
	f, ranked := unconstrained(100), []cnf.Var{90, 91, 92, 93, 94, 95, 96, 97, 98, 99}
	first := slices.Collect(Conjunctions(f, ranked, 8, 1))
	if !reflect.DeepEqual(first, slices.Collect(Conjunctions(f, ranked, 8, 1))) || reflect.DeepEqual(first, slices.Collect(Conjunctions(f, ranked, 8, 2))) {
		t.Error("the same seed must give the same parts, and another seed others")
	}
	for _, c := range first {
		for _, l := range c {
			if l.Var() < 90 {
				t.Errorf("%v has a variable that was not ranked", c)
			}
		}
	}
}
