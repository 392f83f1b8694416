package xor

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
)

// randomRows returns a system, and the same as a formula.
func randomRows(random *rand.Rand, vars int) ([]Row, *cnf.Formula) {
	var rows []Row
	var clauses []cnf.Clause
	for range 2 + random.IntN(vars) {
		row := Row{Odd: random.IntN(2) == 0}
		for _, v := range random.Perm(vars)[:2+random.IntN(3)] {
			row.Vars = append(row.Vars, cnf.Var(v))
		}
		slices.Sort(row.Vars)
		rows, clauses = append(rows, row), append(clauses, row.Clauses()...)
	}
	return rows, oracle.With(new(cnf.Builder).Snapshot(vars), clauses)
}

func TestARowIsFoundJustIfAllItsClausesAreThere(t *testing.T) {
	for size := 2; size <= MaxSize; size++ {
		row := Row{Vars: []cnf.Var{0, 2, 3, 5, 8, 9, 11, 20}[:size], Odd: size%2 == 0}
		var finder Finder
		for _, c := range row.Clauses() {
			if len(finder.Rows()) > 0 {
				t.Fatalf("%v was found before its last clause", row)
			}
			slices.Reverse(c)
			finder.Add(c)
			finder.Add(c)
		}
		if got := finder.Rows(); !reflect.DeepEqual(got, []Row{row}) || !SetOf(got).Has(row.Clauses()[1]) {
			t.Errorf("got %v, want %v", got, row)
		}
	}
}

func TestSolveAgreesWithBruteForceAndProvesItsFacts(t *testing.T) {
	const vars = 10
	refuted, facts := 0, 0
	for seed := range uint64(300) {
		rows, f := randomRows(rand.New(rand.NewPCG(seed, 0)), vars)
		system := System{Rows: rows, Vars: vars, Traced: true, Allowed: 1e9, Spend: func(engine.Ticks) {}}
		models, checker, next := oracle.Enumerate(f), oracle.NewChecker(f), cnf.FirstInvented
		prover := Prover{Proof: checker, Invent: func() cnf.Var { next++; return next - 1 }, Step: func() {}}
		for _, fact := range system.Solve() {
			facts++
			for _, c := range prover.Spell(fact) {
				if !models.Implies(c) {
					t.Errorf("seed %d: %v does not follow", seed, c)
				}
			}
		}
		values := make(cnf.Model, vars)
		system.Satisfy(values)
		if checker.Refuted() {
			refuted++
		}
		if checker.Err() != nil || checker.Refuted() == (f.Check(values) == nil) {
			t.Fatalf("seed %d: refuted: %v; the proof: %v; the model: %v", seed, checker.Refuted(), checker.Err(), f.Check(values))
		}
	}
	if refuted < 20 || facts < 2*refuted {
		t.Errorf("%d systems were refuted, with %d facts in all", refuted, facts)
	}
}
