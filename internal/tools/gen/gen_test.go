package gen

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
)

func samples(seed uint64) []Family {
	return []Family{
		Random{Vars: 50, Clauses: 9000, K: 4, Seed: seed},
		Colouring{Vertices: 30, Edges: 70, Colours: 4, Seed: seed},
		Parity{Inputs: 33, Seed: seed},
		Miter{Bits: 7, Sat: true, Seed: seed},
		BMC{Width: 9, Steps: 7, Seed: seed},
		BMC{Width: 9, Steps: 7, Sat: true, Seed: seed},
	}
}

func text(t *testing.T, f Family) string {
	t.Helper()
	var b bytes.Buffer
	if err := Write(t.Context(), &b, f); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestTextSizeAndFormulaAgree(t *testing.T) {
	for _, f := range append(samples(1), Pigeonhole{5, 4}, Pigeonhole{1, 1}, Miter{Bits: 2}, Colouring{Vertices: 1, Colours: 1}) {
		formula := MustFormula(f)
		got, _ := f.size()
		if want := (size{float64(formula.Vars()), float64(formula.Len()), float64(formula.Literals())}); got != want {
			t.Errorf("%s: size is %v, want %v", f, got, want)
		}
		var want strings.Builder
		fmt.Fprintf(&want, "c %s\np cnf %d %d\n", f, formula.Vars(), formula.Len())
		for c := range formula.Clauses() {
			fmt.Fprintln(&want, strings.Trim(fmt.Sprint(c), "[]"), 0)
		}
		if text(t, f) != want.String() {
			t.Errorf("%s: the text differs from the formula", f)
		}
	}
}

// Users name a formula by its command line, so its bytes must never change.
func TestSeedFixesTheBytes(t *testing.T) {
	hash := sha256.New()
	for i, f := range samples(1) {
		one := text(t, f)
		hash.Write([]byte(one))
		_, clauses, _ := strings.Cut(one, "\n")
		if strings.HasSuffix(text(t, samples(2)[i]), clauses) {
			t.Errorf("%s: another seed gives the same clauses", f)
		}
	}
	if got, want := fmt.Sprintf("%x", hash.Sum(nil)[:8]), "3306bc1e1556db83"; got != want {
		t.Errorf("the formulas hash to %s, want %s", got, want)
	}
}

func TestBadParametersWriteNothing(t *testing.T) {
	for f, want := range map[Family]string{
		Random{Vars: 2, K: 3}:                          "variables must be at least 3",
		Random{Vars: 5}:                                "k must be at least 1",
		Random{Vars: 5, K: 3, Clauses: -1}:             "clauses must be at least 0",
		Random{Vars: cnf.MaxVars + 1, K: 3}:            "variables, and the limit",
		Random{Vars: 9, K: 9, Clauses: cnf.MaxClauses}: "literals, and the limit",
		Pigeonhole{3, 0}:                               "holes must be at least 1",
		Pigeonhole{1001, 1000}:                         "clauses, and the limit",
		Pigeonhole{math.MaxInt, math.MaxInt}:           "the limit",
		Colouring{Vertices: 4, Edges: 7, Colours: 3}:   "at most 6 edges",
		Colouring{Vertices: 4, Colours: math.MaxInt}:   "the limit",
		Parity{Inputs: 1}:                              "inputs must be at least 2",
		Parity{Inputs: math.MaxInt}:                    "the limit",
		Miter{Bits: math.MaxInt}:                       "bits must be at most",
		BMC{Width: math.MaxInt, Steps: 2}:              "width must be at most",
		BMC{Width: 8, Steps: 1}:                        "steps must be at least 2",
		BMC{Width: 8, Steps: math.MaxInt}:              "the limit",
	} {
		var b bytes.Buffer
		if err := Write(t.Context(), &b, f); err == nil || !strings.Contains(err.Error(), want) || b.Len() > 0 {
			t.Errorf("%s: wrote %d bytes with error %v, want none and %q", f, b.Len(), err, want)
		}
	}
}

type fullDisk struct{ writes int }

func (d *fullDisk) Write([]byte) (int, error) {
	d.writes++
	return 0, io.ErrShortWrite
}

func TestWriteStopsAtTheFirstFailure(t *testing.T) {
	for _, f := range samples(1) {
		var disk fullDisk
		if err := Write(t.Context(), &disk, f); !errors.Is(err, io.ErrShortWrite) || disk.writes != 1 {
			t.Errorf("%s: %d writes and error %v", f, disk.writes, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Write(ctx, io.Discard, Random{Vars: 9, Clauses: cnf.MaxClauses, K: 3}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling, got %v", err)
	}
}

func TestAllocationsDoNotFollowTheClauses(t *testing.T) {
	for _, f := range []Family{
		Random{Vars: 1000, Clauses: 50_000, K: 3},
		Colouring{Vertices: 5000, Edges: 9000, Colours: 3},
		Parity{Inputs: 9000},
		Miter{Bits: 40},
		BMC{Width: 4, Steps: 1000},
	} {
		if n := testing.AllocsPerRun(1, func() { _ = Write(t.Context(), io.Discard, f) }); n > 100 {
			t.Errorf("%s: %v allocations", f, n)
		}
	}
}

func TestRandomClausesHaveDistinctVariables(t *testing.T) {
	r, err := Random{Vars: 5, K: 5}.WithRatio(20.1)
	if err != nil || r.Clauses != 101 {
		t.Fatalf("got %d clauses and %v, want 101", r.Clauses, err)
	}
	for c := range MustFormula(r).Clauses() {
		for i, l := range slices.Sorted(slices.Values(c)) {
			if l.Var() != cnf.Var(i) {
				t.Fatalf("clause %v repeats a variable", c)
			}
		}
	}
	for _, ratio := range []float64{-1, math.NaN(), math.Inf(1), 1e18} {
		if _, err := r.WithRatio(ratio); err == nil {
			t.Errorf("ratio %v was accepted", ratio)
		}
	}
}

func TestFullGraphHasEveryEdgeOnce(t *testing.T) {
	for n := 1; n < 40; n++ {
		edges := map[[2]cnf.Lit]bool{}
		want := n * (n - 1) / 2
		for c := range MustFormula(Colouring{Vertices: n, Edges: want, Colours: 1, Seed: uint64(n)}).Clauses() {
			if len(c) == 2 && c[0] != c[1] {
				edges[[2]cnf.Lit{slices.Min(c), slices.Max(c)}] = true
			}
		}
		if len(edges) != want {
			t.Errorf("%d vertices have %d distinct edges, want %d", n, len(edges), want)
		}
	}
}

func TestWithClausesTakesTheFewestSteps(t *testing.T) {
	for target := 1000; target < 1200; target += 7 {
		b, err := BMC{Width: 8, Sat: true}.WithClauses(target)
		if err != nil {
			t.Fatal(err)
		}
		enough := MustFormula(b).Len()
		b.Steps--
		if fewer := MustFormula(b).Len(); enough < target || fewer >= target {
			t.Errorf("for %d clauses got %d, and %d with a step less", target, enough, fewer)
		}
	}
}
