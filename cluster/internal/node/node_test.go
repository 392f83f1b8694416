//go:build !race

// These tests start several hosts in one process, where proto.actor's remote races on gRPC's global logger.

package node

import (
	"errors"
	"testing"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/cluster/internal/host/hosttest"
	"github.com/magpie-sat/magpie/cluster/internal/membership"
	"github.com/magpie-sat/magpie/messages"
)

func testNode(t *testing.T) *node {
	t.Helper()
	n := &node{host: hosttest.Start(t, membership.Node)}
	t.Cleanup(n.becomeIdle)
	return n
}

func (n *node) invitedBy(master *host.Host, run messages.RunID) {
	n.handle(&messages.Envelope{Run: run, From: master.Address(), Body: messages.Body{Invite: &messages.Invite{}}})
}

func TestANodeIsBusyUntilItsMasterTimesOut(t *testing.T) {
	n, first, second := testNode(t), hosttest.Start(t, membership.Master), hosttest.Start(t, membership.Master)
	n.invitedBy(first, 1)
	hosttest.Await[*messages.Fetch](t, first)
	for range host.MasterTimeout {
		n.onHeartbeat()
	}
	n.invitedBy(second, 2)
	if busy := hosttest.Await[*messages.Busy](t, second); busy.Master != first.Address() {
		t.Errorf("the node says that it works for %s", busy.Master)
	}
	n.onHeartbeat()
	n.invitedBy(second, 2)
	hosttest.Await[*messages.Fetch](t, second)
}

func TestANodeRepeatsWhyItCannotTakePart(t *testing.T) {
	n, master := testNode(t), hosttest.Start(t, membership.Master)
	n.invitedBy(master, 1)
	n.withdraw(errors.New("no room"))
	n.invitedBy(master, 1)
	for range 2 {
		if goodbye := hosttest.Await[*messages.Goodbye](t, master); goodbye.Reason != "no room" {
			t.Errorf("got %v", goodbye)
		}
	}
	if n.current != nil {
		t.Error("the node has joined the run again")
	}
}
