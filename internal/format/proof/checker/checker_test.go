package checker

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof/clausehash"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
)

// The hints are a random mix of the formula's clauses, earlier lemmas and clauses that are made up.
func TestWhateverTheHintsItAcceptsOnlyWhatFollows(t *testing.T) {
	accepted := 0
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 3))
		f := oracle.Mixed(random, 4+random.IntN(4))
		premises, err := Assume(t.Context(), f, f.Clauses(), f.Len())
		if err != nil || f.Len() == 0 || f.Vars() == 0 {
			continue
		}
		k, models, known := New(premises), oracle.Enumerate(f), slices.Collect(f.Clauses())
		for range 50 {
			var hints cnf.Hints
			for range random.IntN(30) {
				hint := known[random.IntN(len(known))]
				if random.IntN(20) == 0 {
					hint = cnf.Clause(oracle.Cube(random, f, 3))
				}
				hints = hints.Append(hint...)
			}
			lemma := cnf.Clause(oracle.Cube(random, f, 4))
			if !k.Derive(lemma, hints).Accepted {
				continue
			}
			if !models.Implies(lemma) {
				t.Fatalf("seed %d: %v was accepted", seed, lemma)
			}
			known = append(known, lemma)
			if models.Count(nil) > 0 {
				accepted++
			}
		}
	}
	if accepted < 300 {
		t.Errorf("only %d lemmas of satisfiable formulas were accepted", accepted)
	}
}

func TestAForgottenClauseIsNoHint(t *testing.T) {
	a, b, c := cnf.Var(0).Pos(), cnf.Var(1).Pos(), cnf.Var(2).Pos()
	f := oracle.With(new(cnf.Builder).Snapshot(3), []cnf.Clause{{a, b}})
	premises, _ := Assume(t.Context(), f, f.Clauses(), 1)
	k, weaker := New(premises), cnf.Clause{a, b, c}
	if v := k.Derive(weaker, cnf.Hints{}.Append(b, a)); !v.Accepted || !slices.Equal(v.Used, []clausehash.Hash{clausehash.Of(f, cnf.Clause{a, b})}) {
		t.Fatalf("got %+v", v)
	}
	k.Forget(clausehash.Of(f, weaker))
	if v := k.Derive(weaker, cnf.Hints{}.Append(weaker...)); v.Accepted || !v.Unknown {
		t.Errorf("got %+v", v)
	}
}
