package magpie

import (
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// TestAgainstCadical takes formulas that are past exhaustive search, so that
// simplification and sharing meet a search in full swing.
func TestAgainstCadical(t *testing.T) {
	needCadical(t)
	var r trial
	for seed := range max(*formulas/10, 10) {
		formula := searchFormula(seed)
		r.check(t, seed, formula, cadicalSatisfies(t, &Formula{read: formula}))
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

func TestCubesAgainstCadical(t *testing.T) {
	needCadical(t)
	answers := map[Answer]int{}
	for seed := range max(*formulas/10, 10) {
		random := rand.New(rand.NewPCG(seed, 2))
		f := generated(gen.Random{Vars: 60, Clauses: 230, K: 3, Seed: seed})
		for range 1 + random.IntN(8) {
			f.cubes = append(f.cubes, append(oracle.Cube(random, f.read, 8), oracle.Cube(random, f.read, 8)...))
		}
		f = parsed(t, written(f))
		satisfiable := cadicalSatisfies(t, f)
		for _, options := range []Options{{}, {Workers: 4, eager: true}, {Engine: EngineDPLL}} {
			result := must(SolveCubes(t.Context(), f, f.Cubes(), options))
			holds := func(cube []Lit) bool { return checkModel(withUnits(nil, cube), result.Model) == nil }
			if result.Answer == Unknown || satisfiable != (result.Answer == Satisfiable) ||
				satisfiable && (checkModel(f, result.Model) != nil || !slices.ContainsFunc(f.Cubes(), holds) || len(result.Model) != 60) {
				t.Fatalf("seed %d, %+v: got %v, %v", seed, options, result.Answer, result.Model)
			}
			answers[result.Answer]++
		}
	}
	if len(answers) < 2 {
		t.Errorf("the formulas are one-sided: %v", answers)
	}
}

func needCadical(t *testing.T) {
	if _, err := exec.LookPath("cadical"); err != nil {
		t.Skip("cadical is not installed, so no answers are compared with it")
	}
}

func cadicalSatisfies(t *testing.T, f *Formula) bool {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "cadical", "-q", "-n")
	cmd.Stdin = strings.NewReader(written(f))
	output, err := cmd.CombinedOutput()
	code := cmd.ProcessState.ExitCode()
	if code != 10 && code != 20 {
		t.Fatalf("cadical gave no answer: %v\n%s", err, output)
	}
	return code == 10
}
