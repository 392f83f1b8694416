package goal

import (
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
)

func clause(numbers ...int) (c cnf.Clause) {
	for _, n := range numbers {
		c = append(c, cnf.FromDimacs(n))
	}
	return c
}

func formula(clauses ...cnf.Clause) *cnf.Formula {
	var b cnf.Builder
	for _, c := range clauses {
		b.Add(c)
	}
	return b.Build(0)
}

func TestOnlyAClauseThatStandsOutIsAGoal(t *testing.T) {
	long, gate := clause(6, 1, 1, -4, 2, 5, 3), clause(1, 2, 7)
	for name, test := range map[string]struct {
		f    *cnf.Formula
		want cnf.Clause
	}{
		"first":       {formula(long, gate), clause(1, 2, 3, -4, 5, 6)},
		"last":        {formula(gate, long), clause(1, 2, 3, -4, 5, 6)},
		"a rival":     {formula(long, clause(1, 2, 3, 4)), nil},
		"two of them": {formula(long, long), nil},
		"too short":   {formula(clause(1, 2), clause(1, 2, 3, 4, 5)), nil},
		"no clause":   {formula(), nil},
	} {
		if got := OfInput(test.f); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}

func TestAMarkKeepsTheOrderOfTheCases(t *testing.T) {
	cases := clause(3, -1, 2)
	if got := OfReduction(formula(clause(1, 2), Mark(cases))); !slices.Equal(got, cases) {
		t.Errorf("got %v", got)
	}
	for _, f := range []*cnf.Formula{formula(), formula(nil), formula(cases), formula(cases, clause(1, -1))} {
		if got := OfReduction(f); got != nil {
			t.Errorf("got %v without a mark", got)
		}
	}
}
