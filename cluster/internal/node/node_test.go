//go:build !race

// These tests start several hosts in one process, where proto.actor's remote races on gRPC's global logger.

package node

import (
	"errors"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/cluster/internal/host/hosttest"
	"github.com/magpie-sat/magpie/cluster/internal/membership"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

func testNode(t *testing.T, own runconfig.Node) *node {
	t.Helper()
	n := newNode(hosttest.Start(t, membership.Node), own)
	t.Cleanup(func() {
		for _, p := range n.runs {
			n.remove(p)
		}
		n.background.Wait()
	})
	return n
}

func (n *node) invitedBy(master *host.Host, run messages.RunID, formula int64) {
	invite := &messages.Invite{Workers: 1, Priority: 1, Footprint: messages.Footprint{Formula: formula}}
	n.handle(&messages.Envelope{Run: run, From: master.Address(), Body: messages.Body{Invite: invite}})
	n.balance()
}

func TestANodeKeepsARunUntilItsMasterTimesOut(t *testing.T) {
	n, master := testNode(t, runconfig.Node{Workers: 1}), hosttest.Start(t, membership.Master)
	n.invitedBy(master, 1, 0)
	hosttest.Await[*messages.Fetch](t, master)
	for silence := range host.MasterTimeout + 1 {
		if len(n.runs) != 1 {
			t.Fatalf("the run is gone after %d heartbeats", silence)
		}
		n.onHeartbeat()
		n.balance()
	}
	if len(n.runs) != 0 {
		t.Error("the run is still there")
	}
}

func TestANodeRepeatsWhyItCannotTakePart(t *testing.T) {
	n, master := testNode(t, runconfig.Node{Workers: 1}), hosttest.Start(t, membership.Master)
	n.invitedBy(master, 1, 0)
	n.runs[0].failure = errors.New("no room")
	n.balance()
	n.invitedBy(master, 1, 0)
	for range 2 {
		if goodbye := hosttest.Await[*messages.Goodbye](t, master); goodbye.Reason != "no room" {
			t.Errorf("got %v", goodbye)
		}
	}
	if len(n.runs) > 0 {
		t.Error("the node has joined the run again")
	}
}

func TestANodeFetchesNoFormulaThatWouldCrowdOutAnother(t *testing.T) {
	const limit = 100 << 30
	n := testNode(t, runconfig.Node{Workers: 2, Memory: limit})
	first, second := hosttest.Start(t, membership.Master), hosttest.Start(t, membership.Master)
	for n.declined == 0 && n.age < 2*crampedFor {
		n.invitedBy(first, 1, 0)
		n.invitedBy(second, 2, limit*9/10)
		if p := n.find(2); p != nil && p.admitted() {
			t.Fatal("the second run was admitted")
		}
		n.onHeartbeat()
	}
	if goodbye := hosttest.Await[*messages.Goodbye](t, second); !strings.Contains(goodbye.Reason, "beside the node's other runs") || n.find(1) == nil {
		t.Errorf("got %v, and the node has the runs %v", goodbye, n.runs)
	}
}

func TestADeclinedRunIsTriedAgainOnceAnotherHasEnded(t *testing.T) {
	n := testNode(t, runconfig.Node{Workers: 2})
	first, second := hosttest.Start(t, membership.Master), hosttest.Start(t, membership.Master)
	n.invitedBy(first, 1, 0)
	n.invitedBy(second, 2, 0)
	n.find(2).failure = errors.New("no room")
	n.balance()
	if n.invitedBy(second, 2, 0); n.find(2) != nil {
		t.Fatal("the run is tried again at once")
	}
	n.handle(&messages.Envelope{Run: 1, From: first.Address(), Body: messages.Body{Goodbye: &messages.Goodbye{}}})
	if n.invitedBy(second, 2, 0); n.find(2) == nil {
		t.Error("the node stays idle")
	}
}

type shortOfMemory struct{ runconfig.Session }

func (shortOfMemory) Workers() int { return 2 }

func TestWorkersThatMemoryHasCostReturnWhenAnotherRunEnds(t *testing.T) {
	n := testNode(t, runconfig.Node{Workers: 8})
	first, second := hosttest.Start(t, membership.Master), hosttest.Start(t, membership.Master)
	n.invitedBy(first, 1, 0)
	n.invitedBy(second, 2, 0)
	p := n.find(2)
	p.invite.Workers, p.config, p.groups = 4, &runconfig.Config{Workers: 8}, []*group{{id: 1, workers: 4, session: shortOfMemory{}}}
	for range 3 {
		n.onHeartbeat()
		n.balance()
	}
	before := p.workers()
	n.remove(n.find(1))
	if n.balance(); before != 2 || p.workers() != 4 {
		t.Errorf("the run has %d workers, and then %d", before, p.workers())
	}
}

func TestGroupsThatRunOutOfMemoryTogetherLeaveOneWorkerToTry(t *testing.T) {
	n, master := testNode(t, runconfig.Node{Workers: 2}), hosttest.Start(t, membership.Master)
	n.invitedBy(master, 1, 0)
	p, shortage := n.find(1), errors.New("out of memory")
	p.invite.Workers, p.config = 2, &runconfig.Config{Workers: 2}
	p.offer(1)
	p.offer(1)
	p.onStopped(p.groups[0], shortage)
	p.onStopped(p.groups[0], shortage)
	p.growIn = 0
	if n.balance(); p.failure != nil || p.workers() != 1 {
		t.Fatalf("got %d workers, and %v", p.workers(), p.failure)
	}
	if p.onStopped(p.groups[0], shortage); p.failure == nil {
		t.Error("a worker that fails on its own is tried again")
	}
}
