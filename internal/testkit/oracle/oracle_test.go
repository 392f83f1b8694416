package oracle

import (
	"math/rand/v2"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
)

func TestCountAgreesWithCheckingEachAssignment(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for vars := 1; vars <= 10; vars++ {
		f := Mixed(random, vars)
		want := 0
		for a := range 1 << f.Vars() {
			m := make(cnf.Model, f.Vars())
			for v := range m {
				m[v] = a>>v&1 == 1
			}
			if f.Check(m) == nil {
				want++
			}
		}
		if got := Enumerate(f).Count(nil); got != want {
			t.Errorf("%d variables: counted %d models, want %d", vars, got, want)
		}
	}
}

func TestCheckerRejectsWrongSteps(t *testing.T) {
	x, y := cnf.Var(0).Pos(), cnf.Var(1).Pos()
	var b cnf.Builder
	b.Add(cnf.Clause{x, y})
	b.Add(cnf.Clause{x, y.Not()})
	f := b.Build(2)
	for name, test := range map[string]struct {
		steps func(*Checker)
		valid bool
	}{
		"implied":          {func(k *Checker) { k.Add(cnf.Clause{x}, nil) }, true},
		"not implied":      {func(k *Checker) { k.Add(cnf.Clause{y}, nil) }, false},
		"support deleted":  {func(k *Checker) { k.Delete(cnf.Clause{y, x}); k.Add(cnf.Clause{x}, nil) }, false},
		"unknown deletion": {func(k *Checker) { k.Delete(cnf.Clause{y}) }, false},
	} {
		k := NewChecker(f)
		test.steps(k)
		if (k.Err() == nil) != test.valid || k.Refuted() {
			t.Errorf("%s: error %v, refuted %v", name, k.Err(), k.Refuted())
		}
	}
}

func TestNeedlesHaveOneModelOrNone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 20 {
		if got := Enumerate(Needle(random, 10, i%2 == 1)).Count(nil); got != i%2 {
			t.Errorf("got %d models, want %d", got, i%2)
		}
	}
}
