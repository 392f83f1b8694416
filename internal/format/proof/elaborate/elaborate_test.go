package elaborate

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof/checker"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
)

func follows(f *cnf.Formula, clauses []cnf.Clause, lemma cnf.Clause) bool {
	k := oracle.NewChecker(oracle.With(f, clauses))
	k.Add(lemma, nil)
	return k.Err() == nil
}

func randomClause(random *rand.Rand, vars, size int) (c cnf.Clause) {
	for _, v := range random.Perm(vars)[:size] {
		c = append(c, cnf.Var(v).Lit(random.IntN(2) == 0))
	}
	return c
}

func TestItFindsHintsJustWhenPropagationGivesAConflict(t *testing.T) {
	const vars = 12
	var found, missed, moves int
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 4))
		var given []cnf.Clause
		for range 15 {
			given = append(given, randomClause(random, vars, 2+random.IntN(2)))
		}
		f := oracle.With(new(cnf.Builder).Snapshot(vars), given)
		e, own, places, units := New(NewIndex(f)), []cnf.Clause(nil), map[string]Place{}, []cnf.Clause(nil)
		key := func(c cnf.Clause) string { return cnf.Clause(slices.Sorted(slices.Values(c))).Brief() }
		moved := func(c cnf.Clause, to Place) { places[key(c)], moves = to, moves+1 }
		for step := range 100 {
			if c := randomClause(random, vars, 2+random.IntN(6)); random.IntN(3) > 0 && !slices.ContainsFunc(own, func(d cnf.Clause) bool { return key(c) == key(d) }) {
				own, places[key(c)] = append(own, c), e.Add(c)
			} else if len(own) > 1 {
				i := 1 + random.IntN(len(own)-1)
				e.Remove(places[key(own[i])], moved)
				delete(places, key(own[i]))
				own = slices.Delete(own, i, i+1)
			}
			if step%25 == 24 {
				e.compact(moved)
			}
			reasons, conflict := e.Settle()
			if conflict {
				break
			}
			for reason := range reasons.All() {
				units = append(units, cnf.Clause{reason[0]})
			}
			lemma := randomClause(random, vars, 1+random.IntN(5))
			hints, ok := e.Find(lemma)
			if ok != follows(f, slices.Concat(own, units), lemma) {
				t.Fatalf("seed %d, step %d: found hints for %v: %v", seed, step, lemma, ok)
			}
			if !ok {
				missed++
				continue
			}
			found++
			all := oracle.With(f, slices.Concat(own, units))
			premises, _ := checker.Assume(t.Context(), all, all.Clauses(), all.Len())
			if !checker.New(premises).Derive(lemma, hints).Accepted {
				t.Fatalf("seed %d, step %d: %v are no hints for %v", seed, step, hints, lemma)
			}
		}
	}
	if min(found, missed, moves) < 500 {
		t.Errorf("%d lemmas followed, %d did not, and %d clauses moved", found, missed, moves)
	}
}
