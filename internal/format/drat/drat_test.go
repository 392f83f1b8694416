package drat

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

const (
	square = "1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n"
	cube   = "1 2 3 0\n1 2 -3 0\n1 -2 3 0\n1 -2 -3 0\n-1 2 3 0\n-1 2 -3 0\n-1 -2 3 0\n-1 -2 -3 0\n"
)

func TestAcceptedProofs(t *testing.T) {
	for name, c := range map[string]struct {
		formula, proof string
		want           Summary
	}{
		"an empty clause in the formula": {"p cnf 1 2\n1 0\n0\n", "", Summary{CoreClauses: 1}},
		"a conflict in the formula":      {"1 1 0\n-1 2 2 0\n3 4 0\n-2 -1 0\n", "nonsense", Summary{CoreClauses: 3}},
		"anything after the conflict":    {square, "1 0\nnonsense", Summary{Lemmas: 1, CoreClauses: 4, CoreLemmas: 1}},
		"a wrong lemma outside the core": {square + "3 4 0\n", "-3 0\n1 0\n", Summary{Lemmas: 2, CoreClauses: 4, CoreLemmas: 1}},
		"repeats and tautologies": {square + "1 -1 0\n", "2 -2 0\nd -1 1 1 0\n1 1 0\n",
			Summary{Lemmas: 2, Deletions: 1, CoreClauses: 4, CoreLemmas: 1}},
		"one of two copies deleted": {square, "2 1 0\nd 1 2 0\n1 0\n",
			Summary{Lemmas: 2, Duplicates: 1, Deletions: 1, CoreClauses: 4, CoreLemmas: 1}},
		"absent clauses deleted": {square, "d 1 0\nd 0\nd 1 2 7 0\n1 0\n",
			Summary{Lemmas: 1, Deletions: 3, AbsentDeletions: 3, CoreClauses: 4, CoreLemmas: 1}},
		"a unit and a reason deleted": {"4 0\n-4 3 0\n1 2 -3 0\n1 -2 0\n-1 2 0\n-1 -2 0\n", "d 4 0\nd 3 -4 0\n1 0\n",
			Summary{Lemmas: 1, Deletions: 2, UnitDeletions: 2, CoreClauses: 6, CoreLemmas: 1}},
		"the largest variable, defined": {square, "2147483647 -1 0\n-2147483647 1 0\nd 1 -2147483647 5 0\n2147483647 0\n",
			Summary{Lemmas: 3, Deletions: 1, AbsentDeletions: 1, CoreClauses: 4, CoreLemmas: 3}},
		"a sparse formula": {"70 900 0\n70 -900 0\n-70 900 0\n-70 -900 0\n", "-1 70 0\n1 0\n",
			Summary{Lemmas: 2, CoreClauses: 4, CoreLemmas: 2, RATLemmas: 1}},
	} {
		t.Run(name, func(t *testing.T) {
			if got := accepted(t, parse(t, c.formula), []byte(c.proof)); got != c.want {
				t.Errorf("got %+v, want %+v", got, c.want)
			}
		})
	}
}

func TestRejectionsNameTheStep(t *testing.T) {
	for _, c := range []struct{ formula, proof, want string }{
		{cube, "c first\n1 2 0\n\n0\n", "step 2 (line 4): the empty clause does not follow"},
		{cube, "a\x02\x04\x00a\x00", "step 2 (byte offset 4): the empty clause"},
		{cube, "1 2 0\n", "ends before step 2 (line 2) with no conflict"},
		{cube, "", "ends before step 1"},
		{square, "2 1 0\nd 1 2 0\nd 1 2 0\n1 0\n", `step 4 (line 4): the clause "1 0" does not follow`},
		{"70 900 0\n-70 900 0\n-70 -900 0\n", "d 5 0\n70 0\n", `step 2 (line 2): the clause "70 0" does not follow by unit propagation, nor does its resolvent on 70 with "-70`},
		// Each of these proofs would pass if a deleted clause were ignored by the RAT check, but still propagated.
		{"1 0\n", "d 1 0\n-1 0\n", `step 2 (line 2): the clause "-1 0"`},
		{"1 0\n-1 2 0\n", "d -1 2 0\n-2 0\n", `with "2 -1 0"`},
		{"1 2 0\n", "3 0\nd 3 0\n-3 0\n", "step 3"},
	} {
		_, err := Check(t.Context(), parse(t, c.formula), strings.NewReader(c.proof), Options{Name: "name"})
		if _, ok := errors.AsType[*Rejection](err); !ok || !strings.HasPrefix(err.Error(), "name: ") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %s", c.proof, err, c.want)
		}
	}
}

func TestThePivotIsTheFirstLiteralAsWritten(t *testing.T) {
	// Either value of 1 fails, for its own reasons. The lemmas define 9 as 1, and refute 9.
	var text strings.Builder
	for c := range strings.Lines(strings.ReplaceAll(cube, "1", "4")) {
		text.WriteString("-1 " + c + "1 " + strings.NewReplacer("2", "5", "3", "6", "4", "7").Replace(c))
	}
	const rest = " 0\n-9 1 0\n-9 2 3 0\n-9 2 0\n-9 3 0\n-9 0\n5 6 0\n5 0\n6 0\n"
	f := parse(t, text.String())
	accepted(t, f, []byte("9 -1"+rest))
	if _, rejection := verdict(t, f, []byte("-1 9"+rest)); rejection == nil || rejection.Step != 1 {
		t.Errorf("got %v", rejection)
	}
}

func TestClausesAcrossBlocks(t *testing.T) {
	long := make(cnf.Clause, blockWords+5)
	var units script
	for i := range long {
		long[i] = cnf.Var(i + 10).Pos()
		units = append(units, line{false, cnf.Clause{long[i].Not()}})
	}
	long[0] = cnf.Var(0).Pos()
	proof := slices.Concat(units[1:], script{{false, long}})
	if s, err := Check(t.Context(), parse(t, square), bytes.NewReader(proof.binary()), Options{}); err != nil || s.CoreLemmas != int64(len(long)) {
		t.Errorf("%+v, %v", s, err)
	}
}

func TestSmallChecksStaySmall(t *testing.T) {
	f := parse(t, square)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := Check(t.Context(), f, strings.NewReader("2147483647 -1 0\n-2147483647 1 0\n2147483647 0\n"), Options{})
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; err != nil || used > 16<<10 {
		t.Errorf("allocated %d bytes: %v", used, err)
	}
}

func TestEachPhaseReportsAndCancels(t *testing.T) {
	proof := strings.Repeat("1 2 0\n", pollEvery) + "1 0\n"
	for _, phase := range []Phase{Reading, Checking, Writing} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := Check(ctx, parse(t, square), strings.NewReader(proof), Options{LRAT: new(bytes.Buffer), Progress: func(p Progress) {
			if p.Phase == phase {
				cancel()
			}
		}})
		cancel()
		if !errors.Is(err, context.Canceled) {
			t.Errorf("phase %d: got %v", phase, err)
		}
	}
}

func TestProofsOfCaDiCaL(t *testing.T) {
	if _, err := exec.LookPath("cadical"); err != nil {
		t.Skip("cadical is not installed")
	}
	for _, family := range []gen.Family{
		gen.Pigeonhole{Pigeons: 7, Holes: 6}, gen.Parity{Inputs: 14, Seed: 1}, gen.Random{Vars: 120, Clauses: 600, K: 3, Seed: 1},
	} {
		for _, format := range []string{"--binary=true", "--binary=false"} {
			var text bytes.Buffer
			if err := gen.Write(t.Context(), &text, family); err != nil {
				t.Fatal(err)
			}
			f, path := parse(t, text.String()), filepath.Join(t.TempDir(), "proof")
			solver := exec.CommandContext(t.Context(), "cadical", "-q", format, "-", path)
			solver.Stdin = &text
			out, _ := solver.CombinedOutput()
			proof, err := os.ReadFile(path)
			if err != nil || !bytes.Contains(out, []byte("s UNSATISFIABLE")) {
				t.Fatalf("%v: %v, %s", family, err, out)
			}
			accepted(t, f, proof)
			if _, rejection := verdict(t, f, proof[:len(proof)/2]); rejection == nil {
				t.Errorf("%v: half of the proof is accepted", family)
			}
		}
	}
}
