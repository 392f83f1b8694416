package magpie

import (
	"bytes"
	"math/rand/v2"
	"os/exec"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/dimacs"
	"github.com/magpie-sat/magpie/internal/gen"
	"github.com/magpie-sat/magpie/internal/oracle"
)

// TestAgainstCadical takes formulas that are past exhaustive search, so that
// simplification and sharing meet a search in full swing.
func TestAgainstCadical(t *testing.T) {
	if _, err := exec.LookPath("cadical"); err != nil {
		t.Skip("cadical is not installed, so no answers are compared with it")
	}
	var r trial
	for seed := range max(*formulas/10, 10) {
		formula := searchFormula(seed)
		r.check(t, seed, formula, cadicalSatisfies(t, formula))
	}
	r.conclude(t)
	if r.conflicts < 200*r.runs {
		t.Errorf("the formulas are too easy: %d conflicts in %d runs", r.conflicts, r.runs)
	}
}

// searchFormula returns one that takes hundreds of conflicts, as a rule.
func searchFormula(seed uint64) *cnf.Formula {
	random := rand.New(rand.NewPCG(seed, 1))
	sat := seed/10%2 == 0
	switch seed % 10 {
	case 0:
		vars := 100 + random.IntN(51)
		return gen.MustFormula(gen.Random{Vars: vars, Clauses: int(gen.Threshold(3) * float64(vars)), K: 3, Seed: seed})
	case 1:
		return gen.MustFormula(gen.Colouring{Vertices: 40 + random.IntN(20), Colours: 4, Seed: seed}.WithHardEdges())
	case 2:
		return gen.MustFormula(gen.Parity{Inputs: 12 + random.IntN(10), Sat: seed/10%4 == 0, Seed: seed})
	case 3:
		return gen.MustFormula(gen.Miter{Bits: 4 + random.IntN(2), Sat: sat, Seed: seed})
	case 4:
		return gen.MustFormula(gen.BMC{Width: 8, Steps: 10 + random.IntN(20), Sat: sat, Seed: seed})
	case 5:
		if holes := 5 + random.IntN(2); !sat {
			return gen.MustFormula(gen.Pigeonhole{Pigeons: holes + 1, Holes: holes})
		}
	}
	for {
		// Wide clauses on many variables are too hard: draw again.
		vars := 60 + random.IntN(91)
		if f := oracle.Mixed(random, vars); f.Literals()*vars < 200_000 {
			return f
		}
	}
}

func cadicalSatisfies(t *testing.T, f *cnf.Formula) bool {
	t.Helper()
	var text bytes.Buffer
	if err := dimacs.Write(t.Context(), &text, dimacs.Header{Vars: f.Vars(), Clauses: f.Len()}, f.Clauses(), nil); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "cadical", "-q", "-n")
	cmd.Stdin = &text
	output, err := cmd.CombinedOutput()
	code := cmd.ProcessState.ExitCode()
	if code != 10 && code != 20 {
		t.Fatalf("cadical gave no answer: %v\n%s", err, output)
	}
	return code == 10
}
