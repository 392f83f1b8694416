package magpie

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/internal/format/drat"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

func mustSolve(t *testing.T, formula *Formula, options Options) Result {
	t.Helper()
	result, err := Solve(t.Context(), formula, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestAResumeGetsTheReasoningOfAFreshRun(t *testing.T) {
	for name, family := range map[string]gen.Family{"counting": gen.Pigeonhole{Holes: 14, Pigeons: 15}, "Gauss": gen.Parity{Inputs: 200}} {
		for _, first := range []Options{
			{Engine: EngineCDCL}, {Engine: EngineDPLL}, {NoSimplify: true}, {Strategy: StrategyPartition, ScatterTime: 1},
			{Proof: &bytes.Buffer{}},
		} {
			formula := generated(family)
			first.Workers, first.Conflicts, first.Checkpoint = 2, 200, t.TempDir()
			mustSolve(t, formula, first)
			result := mustSolve(t, formula, Options{Workers: 2, Conflicts: 200, Checkpoint: first.Checkpoint})
			if result.Answer != Unsatisfiable || !result.Resumed {
				t.Errorf("%s, begun with %+v: got %v", name, first, result.Answer)
			}
		}
	}
}

func TestAResumeThatSimplifiesKeepsTheRefutedCubes(t *testing.T) {
	formula, dir := generated(gen.Miter{Bits: 9}), t.TempDir()
	refuted := func(options Options) (share float64) {
		options.Workers, options.Checkpoint, options.Progress = 2, dir, func(p Progress) { share = p.Search.Refuted }
		mustSolve(t, formula, options)
		return share
	}
	before := refuted(Options{Engine: EngineDPLL, Conflicts: 2000, Deterministic: true})
	if after := refuted(Options{Conflicts: 2}); before == 0 || after < before {
		t.Errorf("%v was refuted before, and %v after", before, after)
	}
}

// solveWithEvidence checks the model, or the proof if it asks for one.
func solveWithEvidence(t *testing.T, formula *Formula, options Options, proving bool) Result {
	t.Helper()
	var proof bytes.Buffer
	if proving {
		options.Proof = &proof
	}
	result := mustSolve(t, formula, options)
	var err error
	if result.Answer == Satisfiable {
		err = checkModel(formula, result.Model)
	} else if result.Answer == Unsatisfiable && proving {
		err = checkRefutation(t, formula.read, options, result, proof.Bytes())
	}
	if err != nil {
		t.Fatalf("seed %d: %v", options.Seed, err)
	}
	return result
}

// Each run goes a little way with other options, and may so move the work to another reduction.
func TestResumingWithMoreReasoningAgainstEvidence(t *testing.T) {
	steps := []Options{
		{Engine: EngineDPLL}, {Strategy: StrategyPartition, ScatterTime: time.Nanosecond, NoSimplify: true},
		{Strategy: StrategyRepeated, ScatterTime: time.Nanosecond}, {Engine: EngineHybrid}, {},
	}
	movedWithCubes := 0
	for seed := range *formulas / 3 {
		random := rand.New(rand.NewPCG(seed, 1))
		formula := generated([]gen.Family{
			gen.Colouring{Vertices: 45, Edges: 180 + random.IntN(20), Colours: 4, Seed: seed},
			gen.Colouring{Vertices: 90, Edges: 200 + random.IntN(20), Colours: 3, Seed: seed},
			gen.Miter{Bits: 5, Sat: random.IntN(2) == 0, Seed: seed},
		}[seed%3])
		dir, proving, refuted := t.TempDir(), seed%2 == 0, 0.0
		var result Result
		for step := random.IntN(3); result.Answer == Unknown; step += 1 + random.IntN(2) {
			options := steps[min(step, len(steps)-1)]
			options.Workers, options.Seed, options.Checkpoint, options.eager, options.Deterministic = 4, seed, dir, true, true
			if step < len(steps) {
				options.Conflicts = 10 + random.Int64N(60)
			}
			if proving { // Each run may ask for another kind of proof.
				options.LRAT, options.Extended, options.Verify = random.IntN(2) == 0, true, random.IntN(3) > 0
			}
			hadCubes := refuted > 0
			options.Progress = func(p Progress) { refuted = p.Search.Refuted }
			options.Explain = func(choice string) {
				if hadCubes && strings.HasPrefix(choice, "simplified") && !strings.Contains(choice, " 0 variables") {
					movedWithCubes++
				}
			}
			result = solveWithEvidence(t, formula, options, proving)
		}
		if want := solveWithEvidence(t, formula, Options{Workers: 1}, true).Answer; result.Answer != want {
			t.Fatalf("seed %d: got %v, want %v", seed, result.Answer, want)
		}
	}
	if movedWithCubes < int(*formulas/50) {
		t.Errorf("only %d runs moved refuted cubes", movedWithCubes)
	}
}

func TestAProofThatLostItsEndFallsBackToThePreviousCheckpoint(t *testing.T) {
	formula, dir := generated(gen.Miter{Bits: 6}), t.TempDir()
	var proof bytes.Buffer
	options := Options{Workers: 1, Engine: EngineCDCL, Conflicts: 300, Checkpoint: dir, Proof: &proof}
	mustSolve(t, formula, options)
	mustSolve(t, formula, options)
	journal := filepath.Join(dir, "checkpoint.proof")
	info, err := os.Stat(journal)
	if err != nil || os.Truncate(journal, info.Size()-10) != nil {
		t.Fatal(err)
	}
	proof.Reset()
	options.Conflicts = 0
	result := mustSolve(t, formula, options)
	if _, err := drat.Check(t.Context(), formula.read, &proof, drat.Options{}); err != nil || !result.Resumed {
		t.Errorf("resumed: %v; the proof: %v", result.Resumed, err)
	}
	// With no part of the proof left, the work must not be overwritten by a fresh start.
	if err := os.Truncate(journal, 10); err != nil {
		t.Fatal(err)
	}
	if _, err := Solve(t.Context(), formula, options); err == nil {
		t.Error("it went on without the proof")
	}
}
