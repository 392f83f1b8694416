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
		if p := n.find(2); p != nil && p.admitted {
			t.Fatal("the second run was admitted")
		}
		n.onHeartbeat()
	}
	if goodbye := hosttest.Await[*messages.Goodbye](t, second); !strings.Contains(goodbye.Reason, "beside the node's other runs") || n.find(1) == nil {
		t.Errorf("got %v, and the node has the runs %v", goodbye, n.runs)
	}
}
