package factor

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
)

func factored(vars, leastSaving int, clauses []cnf.Clause) (result []cnf.Clause, added int) {
	f := newFormula(vars)
	f.leastSaving, f.allowed, f.report, f.onStep = leastSaving, 1e7, func(engine.Ticks) {}, func([]cnf.Clause) { added++ }
	for _, c := range clauses {
		f.add(c)
	}
	f.factor()
	return slices.DeleteFunc(f.clauses, func(c cnf.Clause) bool { return c == nil }), added
}

func TestAProductBecomesASum(t *testing.T) {
	var clauses []cnf.Clause
	for a := range cnf.Var(6) {
		for b := range cnf.Var(7) {
			clauses = append(clauses, cnf.Clause{a.Pos(), (6 + b).Neg()})
		}
	}
	if result, added := factored(13, leastSaving, clauses); len(result) != 6+7 || added != 1 {
		t.Errorf("%d variables left %d clauses", added, len(result))
	}
}

func TestTheModelsOverTheOldVariablesStayTheSame(t *testing.T) {
	const vars = 7
	fired := 0
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 0))
		var clauses []cnf.Clause
		for range 10 + random.IntN(30) {
			var c cnf.Clause
			for _, v := range random.Perm(vars)[:2+random.IntN(4)/3] {
				c = append(c, cnf.Var(v).Lit(random.IntN(8) == 0))
			}
			clauses = append(clauses, c)
		}
		result, added := factored(vars, 1, clauses)
		fired += added
		before := oracle.Enumerate(oracle.With(new(cnf.Builder).Snapshot(vars), clauses))
		after := oracle.Enumerate(oracle.With(new(cnf.Builder).Snapshot(vars+added), result))
		for assignment := range 1 << vars {
			var cube cnf.Cube
			for v := range cnf.Var(vars) {
				cube = append(cube, v.Lit(assignment>>v&1 == 1))
			}
			if (before.Count(cube) > 0) != (after.Count(cube) > 0) {
				t.Fatalf("seed %d: they differ on %v", seed, cube)
			}
		}
	}
	if fired < 20 {
		t.Errorf("it added %d variables", fired)
	}
}
