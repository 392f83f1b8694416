//go:build unix

package main

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestBatchExitCodes(t *testing.T) {
	t.Parallel()
	const batch = "--exit-codes=batch"
	newProcess(t, cleanSat, batch).exits(exitOK).prints("s SATISFIABLE")
	newProcess(t, tempFile(t, "p cnf 1 2\n1 0\n-1 0\n"), batch).exits(exitOK).prints("s UNSATISFIABLE")
	newProcess(t, endlessFile(t), batch, "-j1", "--conflicts=1").exits(exitTryAgain).prints("s UNKNOWN")
	newProcess(t, "--as=minisat", batch, tempFile(t, "p cnf 1 1\nnonsense\n")).exits(exitError)
	newProcess(t, cleanSat, "--exit-codes=other").failsWith("competition, batch")
}

func TestAFailedLastSaveFailsABatchJob(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	// A save cannot move the latest checkpoint onto a directory.
	args := []string{endlessFile(t), "--exit-codes=batch", "-j1", "--conflicts=1", "--no-simplify", "--checkpoint", dir}
	newProcess(t, args...).exits(exitTryAgain)
	if err := os.Mkdir(filepath.Join(dir, "checkpoint.previous"), 0o777); err != nil {
		t.Fatal(err)
	}
	newProcess(t, args...).exits(exitError).prints("s UNKNOWN")
}

func TestSIGUSR1SavesAndSIGXCPUStops(t *testing.T) {
	t.Parallel()
	run := startDaemon(t, "", endlessFile(t), "-j1", "--checkpoint", t.TempDir(), "--checkpoint-every=1h", "--exit-codes=batch").logs("solving", 1)
	run.send(syscall.SIGUSR1).logs("saved a checkpoint", 1).send(syscall.SIGUSR1).logs("saved a checkpoint", 2)
	run.send(syscall.SIGXCPU).logs("saved a checkpoint", 3).exits(exitTryAgain)
}

func TestSIGUSR1WithNothingToSaveOnlyWarns(t *testing.T) {
	t.Parallel()
	run := startDaemon(t, "", endlessFile(t), "-j1").logs("solving", 1)
	run.send(syscall.SIGUSR1).logs("SIGUSR1", 1).send(syscall.SIGTERM).answers(exitOK)
	startNode(t).send(syscall.SIGUSR1).logs("SIGUSR1", 1).send(syscall.SIGTERM).exits(exitOK)
}
