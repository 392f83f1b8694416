//go:build !race

// These tests start several hosts in one process, where proto.actor's remote races on gRPC's global logger.

package master

import (
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/cluster/internal/host/hosttest"
	"github.com/magpie-sat/magpie/cluster/internal/membership"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
	"github.com/magpie-sat/magpie/messages"
)

// hostsOfRun stands in for the actors, and lists the hosts that they would be using.
type hostsOfRun struct {
	runconfig.Session
	ids []messages.HostID
}

func (s *hostsOfRun) AddHost(h messages.Host) { s.ids = append(s.ids, h.ID) }

func (s *hostsOfRun) RemoveHost(id messages.HostID) {
	s.ids = slices.DeleteFunc(s.ids, func(other messages.HostID) bool { return other == id })
}

func testMaster(t *testing.T, most int) (*master, *hostsOfRun) {
	t.Helper()
	h, session := hosttest.Start(t, membership.Master), &hostsOfRun{}
	m := newMaster(h, &diagnostics{h, map[string]*nodeStatus{}}, most)
	m.session, m.terms.Capped = session, true
	return m, session
}

func helloOf(workers messages.WorkerID, ids ...messages.HostID) *messages.Hello {
	hello := &messages.Hello{}
	for _, id := range ids {
		hello.Hosts = append(hello.Hosts, messages.Host{ID: id, Workers: workers})
	}
	return hello
}

func TestTheRunHasTheGroupsThatAreAlive(t *testing.T) {
	node := hosttest.Start(t, membership.Node)
	m, session := testMaster(t, 2)
	receive := func(message messages.Message) {
		envelope := &messages.Envelope{Run: m.run, From: node.Address()}
		envelope.Body.SetValue(message)
		m.handle(envelope)
	}
	hello := func(ids ...messages.HostID) { receive(helloOf(1, ids...)) }
	require := func(after string, want ...messages.HostID) {
		t.Helper()
		if !slices.Equal(session.ids, want) {
			t.Fatalf("after %s the run has the hosts %v, want %v", after, session.ids, want)
		}
	}

	receive(helloOf(setup.MaxWorkers+1, 1))
	require("an offer of too many workers")
	hello(1)
	hello(1)
	require("a repeated offer", 1)
	for range host.NodeTimeout {
		m.checkParticipants()
	}
	require("a silence up to the timeout", 1)
	m.checkParticipants()
	require("a silence past the timeout")
	hello(1)
	require("an offer under an evicted ID")
	hello(2)
	hello(2, 3, 5)
	require("offers beyond the limit", 2, 3)
	hello(3, 5)
	require("the end of a group", 3, 5)
	receive(&messages.Preparing{})
	require("a restart of the node")
	hello(4)
	receive(&messages.Goodbye{})
	require("a goodbye")
	if goodbye := hosttest.Await[*messages.Goodbye](t, node); !goodbye.Echo {
		t.Errorf("the goodbye was answered with %v", goodbye)
	}
}

func TestARosterIsSentAgainOnlyToANodeThatIsBehind(t *testing.T) {
	node := hosttest.Start(t, membership.Node)
	m, _ := testMaster(t, 1)
	hello := helloOf(1, 1)
	publish := func(serial messages.Serial) {
		m.rosters.latest.Store(&messages.Roster{Serial: serial, Hosts: []messages.Host{{Address: m.host.Address()}, {ID: 1, Address: node.Address()}}})
		m.rosters.spread()
	}
	wait := func(confirmed messages.Serial) {
		hello.Roster = confirmed
		m.onHello(node.Address(), hello)
		for range resendAfter + 1 {
			m.onHeartbeat()
		}
	}
	publish(1)
	wait(0)
	wait(1)
	publish(2)
	for _, want := range []messages.Serial{1, 1, 2} {
		if got := hosttest.Await[*messages.Roster](t, node); got.Serial != want {
			t.Fatalf("got the roster %d, want %d", got.Serial, want)
		}
	}
}
