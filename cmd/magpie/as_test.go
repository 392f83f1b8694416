package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const (
	oneModel = "p cnf 3 3\n1 2 0\n-1 0\n-2 -3 0\n"
	noModel  = "p cnf 1 2\n1 0\n-1 0\n"
)

func TestAStandInAnswersInTheSolversWords(t *testing.T) {
	result := tempFile(t, "") // Each run replaces the last one's.
	sat, unsat, endless := tempFile(t, oneModel), tempFile(t, noModel), endlessFile(t)
	for _, test := range []struct {
		args         []string
		code         exitCode
		stdout, file string
	}{
		{[]string{"minisat", sat, result}, exitSatisfiable, "SATISFIABLE\n", "SAT\n-1 2 -3 0\n"},
		{[]string{"minisat", "-no-pre", unsat, result, "-mem-lim=500", "-luby"}, exitUnsatisfiable, "UNSATISFIABLE\n", "UNSAT\n"},
		{[]string{"minisat", "-cpu-lim=1", endless, result}, exitOK, "INDETERMINATE\n", "INDET\n"},
		{[]string{"glucose", "-rnd-seed=9.16483e+07", sat, result}, exitSatisfiable, "s SATISFIABLE\n", "-1 2 -3 0\n"},
		{[]string{"glucose", unsat, result}, exitUnsatisfiable, "s UNSATISFIABLE\n", "UNSAT\n"},
		{[]string{"glucose", "--conflicts=1", endless, result}, exitOK, "s INDETERMINATE\n", ""},
		{[]string{"glucose", "-model", sat}, exitSatisfiable, "s SATISFIABLE\nv -1 2 -3 0\n", ""},
		{[]string{"glucose"}, exitSatisfiable, "s SATISFIABLE\n", ""},
		{[]string{"glucose", "--no-model", sat, result}, exitSatisfiable, "s SATISFIABLE\n", "-1 2 -3 0\n"},
		{[]string{"minisat", tempFile(t, "p cnf 1 1\nx\n"), result}, exitParseError, "", ""},
		{[]string{"minisat", sat + "-absent"}, exitError, "", ""},
	} {
		p := newProcess(t, append(append([]string{"--as"}, test.args...), "-verb=0")...)
		p.Stdin = strings.NewReader(oneModel)
		if p.exits(test.code); p.stdout.String() != test.stdout || contentOf(t, result) != test.file {
			t.Errorf("the result is %q after %v", contentOf(t, result), p)
		}
	}
	newProcess(t, "--as=minisat", sat, unsat).failsWith("looks like a formula")
}

func TestAStandInWritesWhatMinisatDoes(t *testing.T) {
	if _, err := exec.LookPath("minisat"); err != nil {
		t.Skip("minisat is not installed")
	}
	for _, text := range []string{oneModel, noModel, "p cnf 9 2\n1 0\n-2 0\n", "p cnf 1 1\nx\n"} {
		formula, theirs, ours := tempFile(t, text), tempFile(t, ""), tempFile(t, "")
		peer := exec.Command("minisat", formula, theirs)
		_ = peer.Run() // Its exit code is the answer.
		newProcess(t, "--as", "minisat", formula, ours).exits(exitCode(peer.ProcessState.ExitCode()))
		if contentOf(t, ours) != contentOf(t, theirs) {
			t.Errorf("%q gave %q, and with minisat %q", text, contentOf(t, ours), contentOf(t, theirs))
		}
	}
}

func TestALinkStandsInByItsName(t *testing.T) {
	newProcess(t, "--as", "glucose", "--help").exits(exitOK).prints("USAGE: glucose")
	for _, name := range []string{"minisat", "glucose"} {
		link := filepath.Join(t.TempDir(), name)
		if err := os.Symlink(binaryPath(), link); err != nil {
			t.Skip(err)
		}
		newProcess(t, tempFile(t, oneModel), "--no-simplify", "--external", link).answers(exitSatisfiable).prints("v -1 2 -3 0")
		newProcess(t, cleanUnsat, "--no-simplify", "--external", link).answers(exitUnsatisfiable)
	}
}

func TestAStandInWritesAProof(t *testing.T) {
	proof := filepath.Join(t.TempDir(), "proof")
	newProcess(t, "--as", "glucose", "-certified", "-certified-output="+proof, cleanUnsat).exits(exitUnsatisfiable)
	requireProof(t, cleanUnsat, proof)
}

func TestAnotherSolversOptionPointsToAs(t *testing.T) {
	for _, option := range []string{"-verb=0", "-model", "-cpu-lim=5", "-no-pre"} {
		newProcess(t, option, cleanSat).failsWith("start with --as minisat")
	}
	newProcess(t, cleanSat, "--as", "minisat").failsWith("must be the first")
	newProcess(t, "--as", "kissat").failsWith("takes minisat or glucose")
	newProcess(t, "--as", "minisat", "-verbose").failsWith("no such option")
	newProcess(t, "--as", "minisat", "-cpu-lim=soon").failsWith("needs a number")
}

func TestTheFlagsOfKissatAndItsKin(t *testing.T) {
	result := filepath.Join(t.TempDir(), "result")
	for range 2 {
		p := newProcess(t, tempFile(t, oneModel), "--threads=3", "--plain", "--no-colors", "--statistics", "-c", "1000", "-w", result)
		if p.answers(exitSatisfiable).prints("c worker 2:"); contentOf(t, result) != "s SATISFIABLE\nv -1 2 -3 0\n" || strings.Contains(p.stdout.String(), "\nv ") {
			t.Errorf("the result is %q after %v", contentOf(t, result), p)
		}
	}
}

func TestTheEnvironmentMaySetTheWorkers(t *testing.T) {
	t.Setenv("MAGPIE_WORKERS", "5")
	newProcess(t, cleanSat).answers(exitSatisfiable).prints("with 5 workers")
	t.Setenv("MAGPIE_WORKERS", "0")
	newProcess(t, cleanSat).failsWith("MAGPIE_WORKERS")
	newProcess(t, cleanSat, "-j3").answers(exitSatisfiable).prints("with 3 workers")
}
