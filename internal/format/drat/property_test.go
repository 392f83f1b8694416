package drat

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
)

func satisfiable(clauses []cnf.Clause) bool { return oracle.Enumerate(build(clauses)).Count(nil) > 0 }

// twins returns a satisfiable formula, and one more clause that makes it unsatisfiable.
func twins(random *rand.Rand, vars int) (clauses []cnf.Clause, last cnf.Clause) {
	for {
		size := 3 + random.IntN(2)
		if random.IntN(12) == 0 {
			size = 1 + random.IntN(2)
		}
		last = randomClause(random, vars, size)
		if !satisfiable(append(clauses, last)) {
			return slices.Clip(clauses), last
		}
		clauses = append(clauses, last)
	}
}

func unsatisfiable(random *rand.Rand, vars int) []cnf.Clause {
	clauses, last := twins(random, vars)
	return append(clauses, last)
}

// mutate changes a step, or adds one that deletes or that looks like RAT.
func mutate(random *rand.Rand, proof script, clauses []cnf.Clause, vars int) script {
	proof = slices.Clone(proof)
	at := random.IntN(len(proof))
	c, given := proof[at].clause, clauses[random.IntN(len(clauses))]
	l, fresh := cnf.Lit(random.IntN(2*vars)), cnf.Lit(2*vars+random.IntN(4))
	switch random.IntN(9) {
	case 0:
		proof[at].deletes = !proof[at].deletes
	case 1:
		proof[at].clause = shuffled(random, c)[min(1, len(c)):]
	case 2:
		proof[at].clause = append(cnf.Clause{l}, c...)
	case 3:
		other := random.IntN(len(proof))
		proof[at], proof[other] = proof[other], proof[at]
	case 4:
		return slices.Insert(proof, at, line{true, given})
	case 5:
		return slices.Insert(proof, at, line{false, randomClause(random, vars+2, 1+random.IntN(3))})
	case 6: // a "definition" of a new variable that has both signs
		return slices.Insert(proof, at, line{false, append(cnf.Clause{fresh}, c...)}, line{false, append(cnf.Clause{fresh.Not()}, c...)})
	case 7: // a unit, deleted so that its negation looks pure
		return slices.Insert(proof, at, line{false, cnf.Clause{l}}, line{true, cnf.Clause{l}}, line{false, cnf.Clause{l.Not()}})
	case 8: // a lemma that is RAT while its partners are away
		var away, back script
		for _, d := range clauses {
			if len(c) > 0 && slices.Contains(d, c[0].Not()) {
				away, back = append(away, line{true, d}), append(back, line{false, shuffled(random, d)})
			}
		}
		return slices.Concat(proof[:at], away, proof[at:at+1], back[:random.IntN(len(back)+1)], proof[at+1:])
	}
	return proof
}

func TestNoProofOfASatisfiableFormulaIsAccepted(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	inCore := 0
	for range 250 {
		vars := 4 + random.IntN(7)
		clauses, last := twins(random, vars)
		f, twin := build(clauses), refutation(random, append(clauses, last))
		for range 20 {
			// With the missing clause as a lemma, the proof reaches its conflict.
			proof := slices.Insert(slices.Clone(twin), random.IntN(1+len(twin)/4), line{false, shuffled(random, last)})
			for range random.IntN(5) {
				proof = mutate(random, proof, append(clauses, last), vars)
			}
			_, rejection := verdict(t, f, proof.either(random))
			if rejection == nil {
				t.Fatalf("accepted for %v:\n%s", clauses, proof.text())
			}
			if c := rejection.Clause; len(c) > 0 {
				inCore++
				if step := proof[rejection.Step-1]; step.deletes || step.clause[0] != c[0] || len(openIn(step.clause, nil)) != len(c) {
					t.Fatalf("%v, but that step is %v", rejection, step)
				}
			}
		}
		if _, rejection := verdict(t, f, twin.either(random)); rejection == nil {
			t.Fatalf("the twin's proof is accepted for %v", clauses)
		}
	}
	if inCore < 1000 {
		t.Errorf("only %d proofs came as far as the backward pass", inCore)
	}
}

func TestWhatTheOracleAcceptsIsAccepted(t *testing.T) {
	property(t, func(r *rapid.T, random *rand.Rand) {
		vars := rapid.IntRange(2, 11).Draw(r, "vars")
		clauses := unsatisfiable(random, vars)
		f, proof := oracle.With(build(clauses), []cnf.Clause{{cnf.Var(vars + 2).Pos()}}), refutation(random, clauses)
		accepted(r, f, proof.either(random))
		for range 10 {
			mutant := mutate(random, proof, clauses, vars)
			naive := oracle.NewChecker(f)
			for _, step := range mutant {
				switch {
				case slices.ContainsFunc(step.clause, func(l cnf.Lit) bool { return int(l.Var()) >= f.Vars() }):
					naive.Delete(cnf.Clause{}) // It knows no new variables, so let it fail.
				case step.deletes:
					naive.Delete(step.clause)
				default:
					naive.Add(step.clause, nil)
				}
			}
			if _, rejection := verdict(r, f, mutant.either(random)); rejection != nil && naive.Refuted() {
				r.Fatalf("%v\n%v\n%s", rejection, clauses, mutant.text())
			}
		}
	})
}

func TestRandomRATStepsAreAccepted(t *testing.T) {
	var needRAT int64
	property(t, func(r *rapid.T, random *rand.Rand) {
		vars := rapid.IntRange(3, 8).Draw(r, "vars")
		clauses := unsatisfiable(random, vars)
		f := build(clauses)
		var proof script
		for range 60 {
			c, at := randomClause(random, vars+3, 1+random.IntN(3)), random.IntN(len(clauses))
			facts, rest := consequences(clauses, nil), slices.Delete(slices.Clone(clauses), at, at+1)
			switch {
			case facts == nil:
			case random.IntN(4) > 0 && isRAT(clauses, c):
				clauses, proof = append(clauses, c), append(proof, line{false, c})
			case len(openIn(clauses[at], facts)) > 1 && !satisfiable(rest):
				clauses, proof = rest, append(proof, line{true, shuffled(random, clauses[at])})
			}
		}
		needRAT += accepted(r, f, append(proof, refutation(random, clauses)...).either(random)).RATLemmas
	})
	if needRAT == 0 {
		t.Error("no core had a RAT lemma")
	}
}

func TestAProofIsCompleteExactlyAtItsFirstConflict(t *testing.T) {
	property(t, func(r *rapid.T, random *rand.Rand) {
		clauses := unsatisfiable(random, rapid.IntRange(2, 9).Draw(r, "vars"))
		f, proof := build(clauses), refutation(random, clauses)
		proof = slices.DeleteFunc(proof, func(step line) bool { return step.deletes })
		for end, step := range proof {
			_, rejection := verdict(r, f, proof[:end].either(random))
			if complete := consequences(clauses, nil) == nil; complete != (rejection == nil) || !complete && rejection.Fault != Incomplete {
				r.Fatalf("after %d steps: %v", end, rejection)
			}
			clauses = append(clauses, step.clause)
		}
	})
}

func TestMergedStreamsAreAccepted(t *testing.T) {
	property(t, func(r *rapid.T, random *rand.Rand) {
		f := oracle.Mixed(random, rapid.IntRange(4, 12).Draw(r, "vars"))
		if oracle.Enumerate(f).Count(nil) > 0 {
			return
		}
		one := refutation(random, clausesOf(f))
		streams, merged := []script{one, one, refutation(random, clausesOf(f))}, script{}
		for i := 0; len(streams[i]) > 0; i = random.IntN(len(streams)) {
			merged, streams[i] = append(merged, streams[i][0]), streams[i][1:]
		}
		if s := accepted(r, f, merged.either(random)); s.AbsentDeletions > 0 {
			r.Fatalf("%+v", s)
		}
	})
}
