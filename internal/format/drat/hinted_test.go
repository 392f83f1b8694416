package drat

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/lrat"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
)

const fourClauses = "p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n"

func TestLRATIsReadAsOthersWriteIt(t *testing.T) {
	f := parse(t, fourClauses)
	for name, proof := range map[string]string{
		"plain":               "5 2 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0\n",
		"no last newline":     "5 2 0 1 2 0\r\n6 0 5 3 4 0",
		"comments":            "c by another solver\n\n5 2 0 1 2 0\nc more\n6 0 5 3 4 0\n",
		"deletion first":      "4 d 0\n5 2 0 1 2 0\n6 0 5 3 4 0\n",
		"gaps, in any order":  "900000000000 2 0 1 2 0\n7 0 900000000000 3 4 0\n",
		"a number used again": "5 2 0 1 2 0\n5 d 1 0\n1 1 0 5 3 0\n6 0 5 1 4 0\n",
		"absent deletion":     "5 2 0 1 2 0\n5 d 77 0\n6 0 5 3 4 0\n",
		"spare hints":         "5 2 2 0 1 2 3 0\n6 0 5 5 3 4 1 0\n",
		"a definition":        "5 3 -2 0 0\n6 -3 2 0 -5 0\n7 3 0 5 1 2 0\n8 0 7 6 3 4 0\n",
		"an unlisted partner": "5 3 -2 0 0\n6 -3 2 0 0\n7 3 0 5 1 2 0\n8 0 7 6 3 4 0\n",
		"binary":              "a\x0a\x04\x00\x02\x04\x00d\x02\x04\x00a\x0c\x00\x0a\x06\x08\x00",
	} {
		var trimmed bytes.Buffer
		summary, err := Check(t.Context(), f, strings.NewReader(proof), Options{LRAT: &trimmed})
		if err != nil || !summary.LRAT {
			t.Errorf("%s: got %+v, and the error %v", name, summary, err)
		} else if err := oracle.CheckLRAT(f, trimmed.Bytes(), true); err != nil {
			t.Errorf("%s: trimmed again: %v", name, err)
		}
	}
}

func TestBadLRATIsRejectedWithItsCause(t *testing.T) {
	f := parse(t, fourClauses)
	for proof, cause := range map[string]string{
		"5 2 0 1 2 0\n":                           "ends before step 2",
		"5 2 0 1 2":                               "cut short",
		"5 2 0 1 0\n":                             `step 1 (line 1): lemma 5, "2 0": its hints end without a conflict`,
		"5 2 0 1 9 0\n":                           "its hint 9 is no clause",
		"5 d 1 0\n5 2 0 1 2 0\n":                  "its hint 1 is no clause, or is deleted",
		"5 0 1 2 0\n":                             `its hint 1, "1 2 0", is neither unit nor false`,
		"5 2 0 1 2 0\n5 1 0 5 3 0\n":              "another clause has that number",
		"5 2 0 1 2 0\n-6 0 5 3 4 0\n":             "needs a positive number",
		"5 2 0 1 x 0\n":                           "in place of a number",
		"5 3 0 0\n6 -3 0 0\n":                     `no hints for its resolvent with clause 5, "3 0"`,
		"5 3 0 0\n6 -3 0 -5 0\n":                  "for the resolvent with clause 5",
		"5 3 0 0\n6 -3 0 -1 0\n":                  "no clause to resolve with",
		"5 2 0 1 99999999999999999999999 0\n":     "past the limit",
		"a\x0a\x04\x00\x02\x04\x00a\x0c\x00\x0a ": "cut short",
	} {
		_, err := Check(t.Context(), f, strings.NewReader(proof), Options{})
		if _, rejected := errors.AsType[*Rejection](err); !rejected || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want %q", proof, err, cause)
		}
	}
}

func TestABadLRATIsRejectedThoughPropagationRefutesTheFormula(t *testing.T) {
	if _, err := Check(t.Context(), parse(t, "p cnf 1 2\n1 0\n-1 0\n"), strings.NewReader("3 0 1 0\n"), Options{}); err == nil {
		t.Error("it was accepted")
	}
}

func encodeLRAT(f *cnf.Formula, steps []oracle.LRATStep, text bool) []byte {
	var out bytes.Buffer
	w := lrat.NewWriter(&out, f.Len(), text)
	for _, s := range steps {
		var c cnf.Clause
		var ids []lrat.ID
		for _, l := range s.Literals {
			c = append(c, cnf.FromDimacs(l))
		}
		for _, id := range s.Hints {
			ids = append(ids, lrat.ID(id))
		}
		if s.ID == 0 {
			w.Delete(ids...)
		} else {
			w.Add(c, ids)
		}
	}
	_ = w.Flush()
	return out.Bytes()
}

// A trimmed proof has nothing to spare, so nearly any change spoils it.
func TestAChangedStepHintOrLiteralIsRejected(t *testing.T) {
	var tried, passed int
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 11))
		var clauses []cnf.Clause
		for range 70 {
			clauses = append(clauses, cnf.Clause{cnf.Lit(random.IntN(8)), cnf.Lit(8 + random.IntN(8)), cnf.Lit(16 + random.IntN(4))})
		}
		f, out := build(clauses), &bytes.Buffer{}
		if oracle.Enumerate(f).Count(nil) > 0 {
			continue
		}
		if _, err := Check(t.Context(), f, bytes.NewReader(refutation(random, clauses).text()), Options{LRAT: out}); err != nil {
			t.Fatal(err)
		}
		for change := range 12 {
			steps, _ := oracle.ParseLRAT(out.Bytes())
			i := random.IntN(len(steps))
			switch s := &steps[i]; {
			case s.ID == 0 || len(s.Literals) == 0:
				continue
			case change%4 == 0:
				steps = slices.Delete(steps, i, i+1)
			case change%4 == 1:
				s.Hints = s.Hints[:len(s.Hints)-1]
			case change%4 == 2:
				hint := &s.Hints[random.IntN(len(s.Hints))]
				*hint = *hint%f.Len() + 1
			default:
				s.Literals[random.IntN(len(s.Literals))] *= -1
			}
			tried++
			if _, err := Check(t.Context(), f, bytes.NewReader(encodeLRAT(f, steps, seed%2 == 0)), Options{}); err == nil {
				passed++
				t.Logf("seed %d: change %d passed", seed, change)
			}
		}
	}
	if tried < 500 || passed > tried/100 {
		t.Errorf("%d of %d changed proofs passed", passed, tried)
	}
}

// Whatever the hints say, a formula that has a model has no proof.
func TestNoLRATRefutesASatisfiableFormula(t *testing.T) {
	f := parse(t, "p cnf 3 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 3 0\n")
	random := rand.New(rand.NewPCG(1, 12))
	for range 50 {
		var steps []oracle.LRATStep
		for range 400 {
			last := f.Len() + len(slices.DeleteFunc(slices.Clone(steps), func(s oracle.LRATStep) bool { return s.ID == 0 }))
			s := oracle.LRATStep{ID: min(random.IntN(30), 1)}
			for range s.ID * random.IntN(3) {
				s.Literals = append(s.Literals, (1+random.IntN(4))*(1-2*random.IntN(2)))
			}
			for range 1 + random.IntN(3) {
				s.Hints = append(s.Hints, (1+random.IntN(last))*(1-2*(s.ID*random.IntN(4)/3)))
			}
			_, err := Check(t.Context(), f, bytes.NewReader(encodeLRAT(f, append(steps, s), true)), Options{})
			if err == nil {
				t.Fatalf("%v was accepted", append(steps, s))
			}
			if rejection, _ := errors.AsType[*Rejection](err); rejection.Fault == Incomplete {
				steps = append(steps, s)
			}
		}
	}
}

func TestOnlyTheLiveClausesOfLRATAreKept(t *testing.T) {
	var n numbered
	for id := lrat.ID(1); id <= 100_000; id++ {
		n.add(id, cnf.Clause{cnf.Lit(id), 1, 2})
		if id > 10 {
			n.delete(id - 10)
		}
	}
	if c, present := n.clause(99_991); !present || c[0] != 99_991 || cap(n.words) > 1000 || n.lemmas.Len() != 10 {
		t.Errorf("got %v, in %d words", c, cap(n.words))
	}
}

func TestDRATIsNotTakenForLRAT(t *testing.T) {
	f := parse(t, fourClauses)
	for _, proof := range []string{"2 0 0\n", "2 0 d 1 2 0 0\n", "9 -1 0\n-9 1 0\n2 0\n0\n", "a\x12\x03\x00a\x13\x02\x00a\x04\x00a\x00", "d\x12\x00a\x04\x00"} {
		if summary, err := Check(t.Context(), f, strings.NewReader(proof), Options{}); err != nil || summary.LRAT {
			t.Errorf("%q: got %+v, and the error %v", proof, summary, err)
		}
	}
}

// As a hint, the "d" that starts a step of DRAT is clause 50, and the "a" is a RAT hint for clause 48.
func TestABinaryProofThatBothGrammarsFitIsReadAsTheOneThatHolds(t *testing.T) {
	fewClauses := parse(t, "p cnf 7 4\n6 7 0\n-6 7 0\n6 -7 0\n-6 -7 0\n")
	if summary, err := Check(t.Context(), fewClauses, strings.NewReader("a\x0e\x00a\x00"), Options{}); err != nil || summary.LRAT {
		t.Errorf("DRAT: got %+v, and the error %v", summary, err)
	}
	fiftyClauses := parse(t, "p cnf 1 50\n"+strings.Repeat("-1 0\n", 49)+"1 0\n")
	if summary, err := Check(t.Context(), fiftyClauses, strings.NewReader("a\x66\x00d\x02\x00"), Options{}); err != nil || !summary.LRAT {
		t.Errorf("LRAT: got %+v, and the error %v", summary, err)
	}
}
