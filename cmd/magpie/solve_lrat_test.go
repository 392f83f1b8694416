package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/format/dimacs"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// requireLRAT checks a proof that is not compressed by the oracle's strict rules and with our checker, and a text one with lrat-check too.
func requireLRAT(t *testing.T, formula, proof string, extended bool) {
	t.Helper()
	content := contentOf(t, proof)
	f, err := dimacs.ReadFile(t.Context(), formula, dimacs.Options{})
	if err == nil {
		err = oracle.CheckLRAT(f, []byte(content), extended)
	}
	if err != nil {
		t.Fatal(err)
	}
	newProcess(t, "check", formula, "--proof", proof).exits(exitOK).prints("c LRAT: ")
	if _, err := exec.LookPath("lrat-check"); err == nil && !strings.Contains(content, "\x00") {
		if out, err := exec.Command("lrat-check", formula, proof).Output(); err != nil {
			t.Errorf("lrat-check says\n%s", out)
		}
	}
}

func TestEveryStrategyWritesLRATWithoutNewVariables(t *testing.T) {
	formula, proof := familyFile(t, gen.Miter{Bits: 5}), filepath.Join(t.TempDir(), "proof")
	for _, strategy := range strategyNames {
		for _, engine := range []string{"auto", "hybrid"} {
			flags := []string{"--strategy", strategy, "--engine", engine, "-j4", "--scatter-time=0", "--no-simplify", "--no-binary"}
			newProcess(t, append(flags, formula, proof, "--lrat")...).answers(exitUnsatisfiable)
			requireLRAT(t, formula, proof, false)
		}
	}
}

func TestReasoningWithNewVariablesIsProved(t *testing.T) {
	for name, family := range map[string]gen.Family{
		"counting": gen.Pigeonhole{Holes: 14, Pigeons: 15}, "Gauss": gen.Parity{Inputs: 50},
		"symmetry": gen.Colouring{Vertices: 30, Edges: 280, Colours: 7, Seed: 1},
	} {
		t.Run(name, func(t *testing.T) {
			formula, proof := familyFile(t, family), filepath.Join(t.TempDir(), "proof")
			newProcess(t, formula, proof, "--verify", "-j1").answers(exitUnsatisfiable).prints("c verified ")
			requireProof(t, formula, proof)
			newProcess(t, formula, proof, "--lrat", "--extended", "--no-binary", "-j1").answers(exitUnsatisfiable)
			requireLRAT(t, formula, proof, true)
			if out := newProcess(t, "check", formula, "--proof", proof).exits(exitOK).stdout.String(); strings.Contains(out, " 0 need RAT") {
				t.Errorf("the proof has no new variable: %s", out)
			}
		})
	}
}

func TestLRATOfAFormulaThatNeedsNoSearch(t *testing.T) {
	for _, text := range []string{"p cnf 1 2\n1 0\n0\n", "p cnf 1 2\n1 0\n-1 0\n", "p cnf 900 4\n900 900 0\n1 -1 0\n-900 5 5 0\n-5 -900 0\n"} {
		formula, proof := tempFile(t, text), filepath.Join(t.TempDir(), "proof")
		newProcess(t, formula, proof, "--lrat", "--no-binary").answers(exitUnsatisfiable)
		requireLRAT(t, formula, proof, false)
	}
}

func TestLRATsFlagsAndFiles(t *testing.T) {
	formula, dir := familyFile(t, gen.Miter{Bits: 4}), t.TempDir()
	proof := filepath.Join(dir, "proof.LRAT.gz")
	newProcess(t, formula, "--lrat").failsWith("no proof is asked for")
	if p := newProcess(t, formula, proof).answers(exitUnsatisfiable); !strings.Contains(p.stderr.String(), "give --lrat") {
		t.Error(p)
	}
	requireProof(t, formula, proof)
	for range 2 {
		if p := newProcess(t, formula, proof, "--lrat", "--no-binary").answers(exitUnsatisfiable); p.stderr.Len() > 0 {
			t.Error(p)
		}
	}
	newProcess(t, "check", formula, "--proof", proof).exits(exitOK).prints("c LRAT: ")
	p := newProcess(t, formula, proof, "--lrat")
	p.Env = append(os.Environ(), "TMPDIR="+filepath.Join(dir, "absent"), "TMP="+filepath.Join(dir, "absent"))
	p.failsWith("set TMPDIR")
	newProcess(t, "check", formula, "--proof", proof).exits(exitOK)
}

func TestAResumeMayAskForTheOtherKindOfProof(t *testing.T) {
	formula, proof := familyFile(t, gen.Miter{Bits: 6}), filepath.Join(t.TempDir(), "proof")
	for _, first := range []string{"--lrat", "--lrat=false"} {
		dir := t.TempDir()
		for _, flags := range []string{"--engine=cdcl " + first, "--engine=dpll --verify", "--strategy=partition --scatter-time=0 --lrat"} {
			newProcess(t, append(strings.Fields(flags), formula, proof, "-j2", "--checkpoint", dir, "--conflicts=1000")...).answers(exitOK)
		}
		for _, binary := range []string{"--binary=true", "--binary=false"} { // The second run only repeats the answer.
			newProcess(t, formula, proof, "--checkpoint", dir, "--lrat", binary).answers(exitUnsatisfiable).prints("resuming")
			requireLRAT(t, formula, proof, false)
		}
		newProcess(t, formula, proof, "--checkpoint", dir, "--verify").answers(exitUnsatisfiable).prints("c verified ")
		requireProof(t, formula, proof)
	}
}

func TestSavedNewVariablesNeedAnExtendedProof(t *testing.T) {
	formula, proof := familyFile(t, gen.Parity{Inputs: 50}), filepath.Join(t.TempDir(), "proof")
	for _, first := range []string{"--lrat", "--lrat=false"} {
		dir := t.TempDir()
		newProcess(t, formula, proof, "--checkpoint", dir, first, "--extended").answers(exitUnsatisfiable)
		newProcess(t, formula, proof, "--checkpoint", dir, "--lrat").failsWith("allow an extended proof")
		newProcess(t, formula, proof, "--checkpoint", dir, "--lrat", "--extended").answers(exitUnsatisfiable)
		newProcess(t, "check", formula, "--proof", proof).exits(exitOK).prints("c LRAT: ")
	}
}
