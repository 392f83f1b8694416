//go:build unix

package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// sharedRun is a formula, a checkpoint directory and the outputs that several masters are given.
type sharedRun struct {
	t                                  *testing.T
	formula, dir, proof, stats, result string
}

func newSharedRun(t *testing.T) sharedRun {
	out := t.TempDir()
	return sharedRun{
		t: t, formula: familyFile(t, gen.Pigeonhole{Holes: 14, Pigeons: 15}), dir: t.TempDir(),
		proof: filepath.Join(out, "proof"), stats: filepath.Join(out, "stats"), result: filepath.Join(out, "result"),
	}
}

func (s sharedRun) start(address string, flags ...string) *daemon {
	s.t.Helper()
	args := []string{s.formula, s.proof, "-j1", "--checkpoint", s.dir, "--checkpoint-every=0.05", "--stats", s.stats, "-w", s.result}
	return startDaemon(s.t, address, append(args, flags...)...)
}

// startFirst returns once the master has saved. Without the simplifier it never finishes, while a stand-by soon does.
func (s sharedRun) startFirst(address string, flags ...string) *daemon {
	s.t.Helper()
	return s.start(address, slices.Concat(flags, []string{"--engine=cdcl", "--no-simplify"})...).logs("saved a checkpoint", 2)
}

func (s sharedRun) startStandBy(address string, flags ...string) *daemon {
	s.t.Helper()
	return s.start(address, slices.Concat(flags, []string{"--standby"})...).logs("standing by", 1)
}

func (s sharedRun) files() (contents []string) {
	for _, path := range []string{s.proof, s.stats, s.result} {
		contents = append(contents, contentOf(s.t, path))
	}
	for _, name := range []string{"checkpoint", "checkpoint.previous", "checkpoint.proof"} {
		contents = append(contents, contentOf(s.t, filepath.Join(s.dir, name)))
	}
	return contents
}

func (s sharedRun) requireRefuted() {
	s.t.Helper()
	requireProof(s.t, s.formula, s.proof)
	if got := contentOf(s.t, s.result); got != "s UNSATISFIABLE\n" || !readRunStats(s.t, s.stats).Resumed {
		s.t.Errorf("the result is %q, and the statistics are %s", got, contentOf(s.t, s.stats))
	}
	if left, _ := os.ReadDir(filepath.Dir(s.proof)); len(left) != 3 {
		s.t.Errorf("the outputs are %v", left)
	}
}

func TestStandBysOfAKilledMasterGiveTheSameAnswer(t *testing.T) {
	t.Parallel()
	run := newSharedRun(t)
	first := run.startFirst("", "--no-binary")
	standBys := []*daemon{run.startStandBy("", "--no-binary"), run.startStandBy("", "--no-binary")}
	first.send(syscall.SIGKILL)
	for _, standBy := range standBys {
		standBy.answers(exitUnsatisfiable).prints("c standing by while process ").prints("c taking over in ")
	}
	run.requireRefuted()
	// One has finished the search, and the other has only repeated its answer.
	if conflictsIn(t, run.stats) > 0 {
		t.Error("the last stand-by has searched again")
	}
}

// The frozen master also keeps its ports, and its node.
func TestAMasterThatThawsAfterATakeOverChangesNothing(t *testing.T) {
	t.Parallel()
	run, address, page := newSharedRun(t), freeAddress(t), freeAddress(t)
	flags := []string{"--join", startNode(t).address, "--dashboard", page}
	first := run.startFirst(address, slices.Concat(flags, []string{"--exit-codes=batch"})...).logs("a node has joined", 1)
	standBy := run.startStandBy(address, flags...)
	first.send(syscall.SIGSTOP)
	standBy.answers(exitUnsatisfiable)
	standBy.logs("is still in use", 1)

	before := run.files()
	first.send(syscall.SIGCONT).logs("another run has taken over", 1).exits(exitTryAgain)
	if strings.Contains(first.stdout.String(), "\ns ") {
		t.Errorf("the thawed master has answered: %v", first)
	}
	if !slices.Equal(before, run.files()) {
		t.Error("the thawed master has changed a file")
	}
	run.requireRefuted()
}

func TestAStandByThatIsStoppedWritesNothing(t *testing.T) {
	t.Parallel()
	run := newSharedRun(t)
	first := startDaemon(t, "", endlessFile(t), "-j1", "--checkpoint", run.dir).logs("solving", 1)
	run.startStandBy("").send(syscall.SIGUSR1).send(syscall.SIGTERM).answers(exitOK)
	run.startStandBy("", "--exit-codes=batch").send(syscall.SIGXCPU).exits(exitTryAgain).prints("s UNKNOWN")
	run.start("", "--standby", "--time=0.1").answers(exitOK).prints("the time limit")
	if left, _ := os.ReadDir(filepath.Dir(run.proof)); len(left) > 0 {
		t.Errorf("%v was written", left)
	}
	first.send(syscall.SIGTERM).answers(exitOK)
}

// The stand-by's proof is a pipe without a reader, so it gets no further than the take-over.
func TestAStandByThatIsStoppedAfterTheAnswerLeavesThat(t *testing.T) {
	t.Parallel()
	run := newSharedRun(t)
	first := run.startFirst("")
	stalled := run
	stalled.proof = newFIFO(t)
	standBy := stalled.startStandBy("").send(syscall.SIGSTOP)
	first.send(syscall.SIGTERM).answers(exitOK)
	run.start("").answers(exitUnsatisfiable)
	standBy.send(syscall.SIGCONT).logs("taking over", 1).send(syscall.SIGTERM).exits(exitOK)
	run.requireRefuted()
}

func TestACompressedProofThatIsUnderWayIsNoFormula(t *testing.T) {
	t.Parallel()
	for _, extension := range []string{".gz", ".zst", ".xz"} {
		run := newSharedRun(t)
		run.proof += extension
		first := run.startFirst("")
		standBy := run.startStandBy("")
		first.send(syscall.SIGKILL)
		standBy.answers(exitUnsatisfiable)
		run.requireRefuted()
	}
}
