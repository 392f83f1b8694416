//go:build unix

package main

import (
	"syscall"
	"testing"
)

func TestAMasterSaysWhyANodeCannotTakePart(t *testing.T) {
	t.Parallel()
	node := startNode(t, "--memory=1M")
	startDaemon(t, freeAddress(t), cleanUnsat, "-j0", "--no-simplify", "--join", node.address).logs("a node cannot take part", 1).logs("memory", 1)
}

func TestAWrongAdvertisedPortIsNamedOnBothSides(t *testing.T) {
	t.Parallel()
	start := func(t *testing.T, masterArgs, nodeArgs []string) (master, node *daemon) {
		t.Helper()
		master = startDaemon(t, freeAddress(t), append([]string{endlessFile(t), "-j0"}, masterArgs...)...).logs("there are no workers", 1)
		return master, startNode(t, append([]string{"--join", master.address}, nodeArgs...)...)
	}
	t.Run("the node's", func(t *testing.T) {
		t.Parallel()
		wrong := freeAddress(t)
		master, node := start(t, nil, []string{"--advertise", wrong})
		master.logs("check its --advertise", 1).logs(wrong, 1)
		node.logs("cannot reach itself at "+wrong, 1)
	})
	t.Run("the master's", func(t *testing.T) {
		t.Parallel()
		wrong := freeAddress(t)
		master, node := start(t, []string{"--advertise", wrong}, nil)
		master.logs("cannot reach itself at "+wrong, 1).logs("its answers do not reach this host at "+wrong, 1)
		node.logs("cannot answer the master", 1)
	})
	t.Run("another host's", func(t *testing.T) {
		t.Parallel()
		startNode(t, "--advertise", startNode(t).address).logs("another Magpie answers there", 1)
	})
}

func TestANodeSaysThatItsMasterIsBackWithAnotherSecret(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		address := freeAddress(t)
		node := startNode(t, "--join", address)
		master := startDaemon(t, address, endlessFile(t), "-j0", "--engine=dpll")
		node.logs("working", 1)
		_ = master.send(signal).Wait()
		startDaemon(t, address, endlessFile(t), "-j0", "--secret-file", tempFile(t, "another secret altogether"))
		node.logs("it has another secret", 1)
	}
}

func TestHostsOfTwoPoolsNameBoth(t *testing.T) {
	t.Parallel()
	node := startNode(t, "--pool=red")
	master := func(pool string) *childProcess {
		return newProcess(t, cleanSat, "-j0", "--no-simplify", "--listen", freeAddress(t), "--join", node.address, "--pool", pool)
	}
	master("").failsWith(`it is in the pool "red", and this host is in the unnamed pool`)
	node.logs("it is in the unnamed pool, and this host is in the pool", 1)
	master("red pool").failsWith("cannot name a pool")
	master("red").answers(exitSatisfiable)
}
