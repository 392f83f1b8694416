//go:build unix

package main

import (
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/magpie-sat/magpie/internal/tools/gen"
)

func TestASecondMasterWaitsForAPoolOfOneWorker(t *testing.T) {
	t.Parallel()
	node := startNode(t)
	first := startDaemon(t, freeAddress(t), endlessFile(t), "-j0", "--no-simplify", "--join", node.address)
	node.logs("working", 1)
	second := startDaemon(t, freeAddress(t), cleanSat, "-j0", "--no-simplify", "--join", node.address).logs("the pool is busy", 1)
	first.send(syscall.SIGKILL)
	second.answers(exitSatisfiable)
	node.logs("the master is lost", 1)
}

func TestMastersShareAPoolByPriority(t *testing.T) {
	t.Parallel()
	node, stats := startNode(t, "-j4"), filepath.Join(t.TempDir(), "stats")
	args := []string{endlessFile(t), "-j0", "--no-simplify", "--join", node.address}
	first := startDaemon(t, freeAddress(t), args...).logs("workers=4", 1)
	node.logs("working", 1)
	second := startDaemon(t, freeAddress(t), append(args, "--priority=3", "--stats", stats)...).logs("workers=3", 1)
	second.send(syscall.SIGTERM).answers(exitOK)
	if workers := readRunStats(t, stats).Workers; len(workers) != 3 {
		t.Errorf("the second master had the workers %+v", workers)
	}
	first.logs("workers=3", 1)
	startDaemon(t, freeAddress(t), append(args, "--priority=9", "--max-workers=2")...).logs("workers=2", 1)
}

// Each visitor takes workers from the run, and those that it gives back form a new group beside the old.
func TestAProofOnASharedPoolOutlivesItsWorkers(t *testing.T) {
	t.Parallel()
	for flag, strategy := range map[string]string{"--binary": "auto", "--verify": "steal", "--lrat": "portfolio"} {
		t.Run(flag, func(t *testing.T) {
			t.Parallel()
			node := startNode(t, "-j2")
			formula, proof := familyFile(t, gen.Miter{Bits: 7}), filepath.Join(t.TempDir(), "proof")
			args := []string{"-j0", "--no-simplify", "--join", node.address}
			master := startDaemon(t, freeAddress(t), append(args, formula, proof, flag, "--strategy", strategy)...)
			node.logs("working", 1)
			for range 3 {
				startDaemon(t, freeAddress(t), append(args, cleanSat)...).answers(exitSatisfiable)
			}
			master.answers(exitUnsatisfiable)
			if flag == "--lrat" {
				requireLRAT(t, formula, proof, false)
			} else {
				requireProof(t, formula, proof)
			}
		})
	}
}

func TestAnIdleNodeLeavesOnlyAPoolWithoutMasters(t *testing.T) {
	t.Parallel()
	master := startDaemon(t, freeAddress(t), endlessFile(t), "-j0", "--no-simplify").logs("there are no workers", 1)
	node := startNode(t, "--join", master.address, "--idle-exit=2").logs("working", 1)
	startNode(t, "--idle-exit=3").logs("there has been no master", 1).exits(exitOK)
	if strings.Contains(contentOf(t, node.log), "no master") {
		t.Error("a node has left its master")
	}
	master.send(syscall.SIGTERM).answers(exitOK)
	node.logs("there has been no master", 1).exits(exitOK)
}

func TestAShareOutOfRangeIsRefused(t *testing.T) {
	for flag, message := range map[string]string{
		"--priority=0": "at least 1", "--priority=-1": "out of range", "--priority=2000000": "out of range",
		"--max-workers=0": "at least 1", "--max-workers=-1": "negative",
	} {
		newProcess(t, cleanSat, flag, "--listen", freeAddress(t)).failsWith(message)
	}
	newProcess(t, cleanSat, "--priority=2").failsWith("give --listen")
}
