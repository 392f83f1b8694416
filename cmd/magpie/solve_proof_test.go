package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/format/dimacs"
	"github.com/magpie-sat/magpie/internal/format/drat"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// requireProof checks a proof with our checker, and a plain one with drat-trim too.
func requireProof(t *testing.T, formula, proof string) {
	t.Helper()
	f, err := dimacs.ReadFile(t.Context(), formula, dimacs.Options{})
	if err == nil {
		_, err = drat.Check(t.Context(), f, strings.NewReader(contentOf(t, proof)), drat.Options{})
	}
	if err != nil {
		t.Fatal(err)
	}
	if _, err := exec.LookPath("drat-trim"); err != nil {
		t.Log("drat-trim is not installed")
	} else if filepath.Ext(proof) == "" {
		if out, _ := exec.Command("drat-trim", formula, proof).Output(); !strings.Contains(string(out), "s VERIFIED") {
			t.Errorf("drat-trim says\n%s", out)
		}
	}
}

func TestSolveWritesProofs(t *testing.T) {
	formula, dir := familyFile(t, gen.Miter{Bits: 5}), t.TempDir()
	// An earlier proof is no formula, and needs no --force.
	for _, test := range []struct{ name, flag, start string }{
		{"proof", "--binary=true", "a"}, {"proof", "--no-binary", ""}, {"proof", "--binary=false", ""},
		{"proof.gz", "--no-binary", "\x1f\x8b"}, {"proof.zst", "--verify", "\x28\xb5\x2f\xfd"},
	} {
		proof := filepath.Join(dir, test.name)
		if p := newProcess(t, "-j3", formula, proof, test.flag).answers(exitUnsatisfiable); p.stderr.Len() > 0 {
			t.Error(p)
		}
		if content := contentOf(t, proof); !strings.HasPrefix(content, test.start) || test.start == "" && strings.Contains(content, "\x00") {
			t.Errorf("%+v gave %.20q", test, content)
		}
		requireProof(t, formula, proof)
	}
}

func TestLRATReplacesItsLikeButNoFormula(t *testing.T) {
	formula, proof, lrat := familyFile(t, gen.Miter{Bits: 3}), filepath.Join(t.TempDir(), "proof"), filepath.Join(t.TempDir(), "lrat")
	newProcess(t, formula, proof).answers(exitUnsatisfiable)
	for range 2 {
		newProcess(t, "check", formula, "--proof", proof, "--lrat", lrat).exits(exitOK)
	}
	newProcess(t, "check", formula, "--proof", proof, "--lrat", endlessFile(t)).failsWith("looks like a formula")
}

func TestVerifyNeedsNoFileAndLeavesNone(t *testing.T) {
	dir := t.TempDir()
	p := newProcess(t, "--verify", familyFile(t, gen.Miter{Bits: 4}))
	p.Env = append(os.Environ(), "TMPDIR="+dir)
	p.answers(exitUnsatisfiable).prints("c verified ")
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("%v was left", left)
	}
	newProcess(t, "--verify", cleanSat).answers(exitSatisfiable)
	newProcess(t, "--verify", "--external=go", cleanSat).failsWith("gives no proof")
}

func TestAProofSpansResumes(t *testing.T) {
	formula, dir, proof := familyFile(t, gen.Miter{Bits: 6}), t.TempDir(), filepath.Join(t.TempDir(), "proof")
	for _, flags := range []string{"--strategy=partition --scatter-time=0 -j3 --no-binary", "--engine=dpll", "--strategy=master", "-j2"} {
		newProcess(t, append(strings.Fields(flags), formula, proof+".gz", "--checkpoint", dir, "--conflicts=1000")...).answers(exitOK)
	}
	for range 2 { // The second run only repeats the answer.
		newProcess(t, formula, proof, "--checkpoint", dir).answers(exitUnsatisfiable).prints("resuming")
		requireProof(t, formula, proof)
	}
	journal, whole := filepath.Join(dir, "checkpoint.proof"), contentOf(t, proof)
	newProcess(t, formula, journal, "--checkpoint", dir).failsWith("belongs to the checkpoint")
	if err := os.Truncate(journal, 100); err != nil {
		t.Fatal(err)
	}
	if newProcess(t, formula, proof, "--checkpoint", dir).failsWith("it is damaged"); contentOf(t, proof) != whole {
		t.Error("a run that was refused changed the proof")
	}
}

func TestNoProofFromACheckpointWithoutOne(t *testing.T) {
	formula, dir, proof := endlessFile(t), t.TempDir(), tempFile(t, "d 1 0\n")
	newProcess(t, formula, "--checkpoint", dir, "--conflicts=100").answers(exitOK)
	saved := contentOf(t, filepath.Join(dir, "checkpoint"))
	newProcess(t, formula, proof, "--checkpoint", dir).failsWith("made without a proof")
	newProcess(t, formula, "--verify", "--checkpoint", dir).failsWith("made without a proof")
	if contentOf(t, filepath.Join(dir, "checkpoint")) != saved || contentOf(t, proof) != "d 1 0\n" {
		t.Error("a run that was refused changed a file")
	}
}

func TestATextProofReplacesItsLikeButNoFormula(t *testing.T) {
	satisfiable, square := tempFile(t, "p cnf 2 2\n1 2 0\n-2 0\n"), tempFile(t, checkedSquare)
	for _, name := range []string{"o.drat", "out", "o.xz"} {
		proof := filepath.Join(t.TempDir(), name)
		for range 2 {
			newProcess(t, satisfiable, proof, "--no-binary").answers(exitSatisfiable)
			newProcess(t, square, proof, "--no-binary").answers(exitUnsatisfiable)
		}
		requireProof(t, square, proof)
	}
	newProcess(t, satisfiable, tempFile(t, "-2 0\n1 0\n"), "--no-binary").failsWith("looks like a formula")
}
