//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/magpie-sat/magpie/internal/tools/gen"
)

func conflictsIn(t *testing.T, path string) (total int64) {
	for _, w := range readRunStats(t, path).Workers {
		total += w.Conflicts
	}
	return total
}

func TestARunResumesWhereItStopped(t *testing.T) {
	dir, stats, input := t.TempDir(), filepath.Join(t.TempDir(), "stats"), hardFile(t)
	newProcess(t, input, "-j1", "--engine=dpll", "--stats", stats).answers(exitUnsatisfiable)
	whole := conflictsIn(t, stats)
	newProcess(t, input, "-j1", "--engine=dpll", "--checkpoint", dir, "--conflicts=4000").answers(exitOK)
	newProcess(t, input, "-j3", "--engine=dpll", "--strategy=master", "--checkpoint", dir, "--stats", stats).
		answers(exitUnsatisfiable).prints("resuming")
	if rest := conflictsIn(t, stats); !readRunStats(t, stats).Resumed || rest > whole-3000 {
		t.Errorf("%d of %d conflicts were left after 4000", rest, whole)
	}
	// The answer is kept too.
	newProcess(t, input, "--checkpoint", dir, "--stats", stats).answers(exitUnsatisfiable)
	if conflictsIn(t, stats) > 0 {
		t.Error("a finished run searched again")
	}
	newProcess(t, cleanSat, "--checkpoint", dir).failsWith("of another formula")
}

func TestSignalsAndIntervalsSave(t *testing.T) {
	dir, input := t.TempDir(), endlessFile(t)
	first := startDaemon(t, "", input, "--checkpoint", dir, "--checkpoint-every=0.01").logs("saved a checkpoint", 3)
	newProcess(t, input, "--checkpoint", dir).failsWith("in use by another run")
	first.send(syscall.SIGKILL).exits(-1)
	second := startDaemon(t, "", input, "--checkpoint", dir).logs("solving", 1)
	second.send(syscall.SIGTERM).answers(exitOK)
	if err := os.Truncate(filepath.Join(dir, "checkpoint"), 40); err != nil {
		t.Fatal(err)
	}
	startDaemon(t, "", input, "--checkpoint", dir, "--conflicts=10").
		logs("resuming from the previous", 1).logs("saved a checkpoint", 1).answers(exitOK).prints("resuming")
}

func TestAFullDiskOnlyWarns(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("there is no /dev/full")
	}
	dir := t.TempDir()
	if err := os.Symlink("/dev/full", filepath.Join(dir, "checkpoint.partial")); err != nil {
		t.Fatal(err)
	}
	run := startDaemon(t, "", endlessFile(t), "--checkpoint", dir, "--checkpoint-every=0.01")
	run.logs("no space left", 1).logs("saved a checkpoint", 1).send(syscall.SIGTERM).answers(exitOK)
}

// The files were written by the release that brought their format, and never change.
func TestEveryFormatResumes(t *testing.T) {
	for _, test := range []string{"v1", "v2 --binary", "v3 --binary", "v4 --binary", "v2 --lrat", "v3 --lrat", "v4 --lrat"} {
		format, proofFlag, _ := strings.Cut(test, " ")
		dir, stats := t.TempDir(), filepath.Join(t.TempDir(), "stats")
		if err := os.CopyFS(dir, os.DirFS(filepath.Join("..", "..", "testdata", "checkpoint-"+format))); err != nil {
			t.Fatal(err)
		}
		args := []string{filepath.Join(dir, "formula.cnf"), "-j1", "--strategy=steal", "--stats", stats}
		newProcess(t, args...).answers(exitUnsatisfiable)
		whole, proof := conflictsIn(t, stats), filepath.Join(t.TempDir(), "proof")
		if proofFlag != "" {
			args = append(args, "--proof", proof, proofFlag)
		}
		p := newProcess(t, append(args, "--checkpoint", dir)...).answers(exitUnsatisfiable)
		if rest := conflictsIn(t, stats); p.stderr.Len() > 0 || !readRunStats(t, stats).Resumed || rest == 0 || rest > whole*3/4 {
			t.Errorf("%s: %d of %d conflicts were left: %v", test, rest, whole, p)
		}
		switch proofFlag {
		case "--binary":
			requireProof(t, args[0], proof)
		case "--lrat":
			requireLRAT(t, args[0], proof, false)
		}
	}
}

func TestAResumedModelExtendsToTheWholeFormula(t *testing.T) {
	input := familyFile(t, gen.Miter{Bits: 8, Sat: true, Seed: 1})
	dir := t.TempDir()
	_ = newProcess(t, input, "--checkpoint", dir, "--conflicts=1").start().Wait() // It may be lucky.
	for range 2 {
		model := newProcess(t, input, "--checkpoint", dir, "--engine=hybrid").answers(exitSatisfiable).prints("resuming").stdout.String()
		newProcess(t, "check", input, "--model", tempFile(t, model)).exits(exitOK)
	}
}

func TestTooLittleMemoryIsAClearError(t *testing.T) {
	input := familyFile(t, gen.Random{Vars: 200_000, Clauses: 850_000, K: 3})
	newProcess(t, input, "--memory=1M").failsWith("does not fit in 1 MiB")
	newProcess(t, input, "--memory=45M", "-j1").failsWith("memory; allow more")
	newProcess(t, input, "--memory=lots").failsWith("want a size")
}

func TestAMasterWithoutWorkersGivesAnAnswerThatItHas(t *testing.T) {
	for input, code := range map[string]exitCode{
		familyFile(t, gen.Pigeonhole{Holes: 14, Pigeons: 15}): exitUnsatisfiable, cleanSat: exitSatisfiable,
	} {
		newProcess(t, input, "-j0", "--listen", freeAddress(t)).answers(code)
	}
}
