package counting

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
)

// Each pigeon may sit in some of the holes. That has a model just if there is a matching.
func TestItRefutesJustThePigeonsWithoutAMatching(t *testing.T) {
	refuted, missed := 0, 0
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		pigeons, holes := 2+random.IntN(3), 2+random.IntN(3)
		problem := Problem{Excluded: make([][]cnf.Lit, 2*pigeons*holes), Allowed: 1e6, Spend: func(engine.Ticks) {}}
		sitting := make([][]cnf.Lit, holes)
		var exclusions []cnf.Clause
		for pigeon := range pigeons {
			var c cnf.Clause
			for _, hole := range random.Perm(holes)[:1+random.IntN(holes)] {
				l := cnf.Var(pigeon*holes + hole).Pos()
				for _, rival := range sitting[hole] {
					problem.Excluded[l], problem.Excluded[rival] = append(problem.Excluded[l], rival), append(problem.Excluded[rival], l)
					exclusions = append(exclusions, cnf.Clause{l.Not(), rival.Not()})
				}
				c, sitting[hole] = append(c, l), append(sitting[hole], l)
			}
			problem.Clauses = append(problem.Clauses, c)
		}
		f := oracle.With(new(cnf.Builder).Snapshot(pigeons*holes), slices.Concat(problem.Clauses, exclusions))
		switch crowd, hasModel := problem.Refute(), oracle.Enumerate(f).Count(nil) > 0; {
		case crowd != nil && hasModel:
			t.Fatalf("seed %d: %v has a model", seed, problem.Clauses)
		case crowd != nil:
			checker, next := oracle.NewChecker(f), cnf.FirstInvented
			crowd.Prove(checker, func() cnf.Var { next++; return next - 1 }, func() {})
			if !checker.Refuted() || int(next-cnf.FirstInvented) > crowd.Cost() {
				t.Fatalf("seed %d: the proof has %d variables, and the error %v", seed, next-cnf.FirstInvented, checker.Err())
			}
			refuted++
		case !hasModel:
			missed++
		}
	}
	if refuted < 50 || missed > 0 {
		t.Errorf("it refuted %d formulas and missed %d", refuted, missed)
	}
}
