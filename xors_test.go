package magpie

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func withXORs(t *testing.T, text string) *Formula {
	t.Helper()
	f, err := ReadDIMACS(t.Context(), strings.NewReader(text), ReadOptions{XORs: true, Strict: true})
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return f
}

func countModels(t *testing.T, f *Formula) (count int) {
	t.Helper()
	for model, err := range Models(t.Context(), f, Options{Workers: 1}) {
		if count++; err != nil || len(model) != int(f.Vars()) {
			t.Fatalf("got %v, and the error %v", model, err)
		}
	}
	return count
}

func TestXORsAgreeWithExhaustiveSearch(t *testing.T) {
	const vars = 9
	refuted := 0
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 3))
		lines := 1 + random.IntN(10)
		text, holds := fmt.Sprintf("p cnf %d %d\n", vars, lines), slices.Repeat([]bool{true}, 1<<vars)
		for i := range lines {
			isXOR := i == 0 || random.IntN(3) > 0
			if isXOR {
				text += []string{"x", "x "}[i%2]
			}
			count := make([]int, len(holds))
			for range 1 + random.IntN(12) {
				v, negated := random.IntN(vars), random.IntN(2)
				text += fmt.Sprint((v+1)*(1-2*negated), " ")
				for values := range count {
					count[values] += values>>v&1 ^ negated
				}
			}
			text += "0\n"
			for values, n := range count {
				holds[values] = holds[values] && n > 0 && (!isXOR || n%2 == 1)
			}
		}
		var written strings.Builder
		if err := withXORs(t, text).WriteDIMACS(&written); err != nil {
			t.Fatal(err)
		}
		f, want := withXORs(t, written.String()), len(slices.DeleteFunc(slices.Clone(holds), func(b bool) bool { return !b }))
		// The cube's variable is where the first helper would be.
		for _, cubes := range [][][]Lit{nil, {{vars + 1}}, {{-vars - 1}}} {
			result, err := Solve(t.Context(), f, Options{Workers: 1})
			if cubes != nil {
				result, err = SolveCubes(t.Context(), f, cubes, Options{Workers: 1})
			}
			values := 0
			for _, l := range result.Model {
				if l > 0 && l <= vars {
					values |= 1 << (l - 1)
				}
			}
			if err != nil || (result.Answer == Satisfiable) != (want > 0) || want > 0 && !holds[values] || len(result.Model) > vars+len(cubes) {
				t.Fatalf("%q has %d models, but gave %v %v and the error %v", text, want, result.Answer, result.Model, err)
			}
		}
		if got := countModels(t, f); got != want {
			t.Fatalf("%q has %d models, and not %d", text, want, got)
		}
		refuted += 1 - min(want, 1)
	}
	if refuted < 10 {
		t.Errorf("only %d formulas had no model", refuted)
	}
}

// Each XOR has a variable that no earlier one has, so the solutions number a known power of two.
func TestLongXORsHaveTheirModelsCounted(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	text := "p cnf 206 200\n"
	for last := 7; last <= 206; last++ {
		text += fmt.Sprint("x", last)
		for _, v := range random.Perm(last - 1)[:min(99, last/2)] {
			text += fmt.Sprint(" ", (v+1)*(1-2*random.IntN(2)))
		}
		text += " 0\n"
	}
	if got := countModels(t, withXORs(t, text)); got != 1<<6 {
		t.Errorf("got %d models", got)
	}
}

func TestXORsAreRefusedWhereTheyWouldBeLost(t *testing.T) {
	const text = "p cnf 3 1\nx1 2 3 0\n-1 0\n" // A header need not count them.
	f := withXORs(t, text)
	_, unasked := ReadDIMACS(t.Context(), strings.NewReader(text), ReadOptions{})
	_, proving := Solve(t.Context(), f, Options{Proof: io.Discard})
	_, verifying := Solve(t.Context(), f, Options{Verify: true})
	for i, err := range []error{unasked, proving, verifying, solverOf(t, &Formula{}).AddFormula(f)} {
		if err == nil || !strings.Contains(err.Error(), "XOR") {
			t.Errorf("call %d gave the error %v", i, err)
		}
	}
	for text, want := range map[string]string{
		"p cnf 2 1\nx1 2\n-1 0\n":   "line 2: an XOR does not end",
		"p cnf 2 1\nx 0\n":          "line 2: an XOR has no literal",
		"p cnf 2 2\n1\nx1 2 0\n":    "line 3: an XOR starts before",
		"p cnf 2 1\n1 x2 0\n":       `"x2" is not a literal`,
		"p cnf 2 1\nx1 2 0\n0\n":    "a lone 0",
		"p inccnf\na 1 0\nx1 2 0\n": "comes after a cube",
	} {
		if _, err := ReadDIMACS(t.Context(), strings.NewReader(text), ReadOptions{XORs: true}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave the error %v", text, err)
		}
	}
}
