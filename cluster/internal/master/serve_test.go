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

func TestTheRunHasTheNodesThatAreAlive(t *testing.T) {
	node, session := hosttest.Start(t, membership.Node), &hostsOfRun{}
	m := newStation(hosttest.Start(t, membership.Master)).newMaster()
	m.session, m.startPacking = session, func() {}
	m.roster.Store(&messages.Roster{Serial: 1})
	receive := func(message messages.Message) {
		envelope := &messages.Envelope{Run: m.run, From: node.Address()}
		envelope.Body.SetValue(message)
		m.handle(envelope)
	}
	hello := func(id messages.HostID) { receive(&messages.Hello{Host: messages.Host{ID: id, Workers: 1}}) }
	require := func(after string, want ...messages.HostID) {
		t.Helper()
		if !slices.Equal(session.ids, want) {
			t.Fatalf("after %s the run has the hosts %v, want %v", after, session.ids, want)
		}
	}

	receive(&messages.Hello{Host: messages.Host{ID: 1, Workers: maxHostWorkers + 1}})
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
	hello(3)
	require("a second offer from one address", 3)
	receive(&messages.Preparing{})
	require("a restart of the node")
	hello(4)
	receive(&messages.Goodbye{})
	require("a goodbye")
	if goodbye := hosttest.Await[*messages.Goodbye](t, node); !goodbye.Echo {
		t.Errorf("the goodbye was answered with %v", goodbye)
	}
}

func TestARosterIsSentOnlyUntilItIsConfirmed(t *testing.T) {
	node := hosttest.Start(t, membership.Node)
	m := newStation(hosttest.Start(t, membership.Master)).newMaster()
	m.session = &hostsOfRun{}
	offer := messages.Host{ID: 1, Workers: 1}
	for _, step := range []struct {
		latest, confirmed messages.Serial
		wantHosts         int
	}{{1, 0, 1}, {1, 0, 1}, {1, 1, 0}, {2, 1, 1}, {2, 2, 0}} {
		m.roster.Store(&messages.Roster{Serial: step.latest, Hosts: []messages.Host{offer}})
		m.onHello(node.Address(), offer, step.confirmed)
		m.sendHeartbeat(node.Address())
		if got := hosttest.Await[*messages.Roster](t, node); len(got.Hosts) != step.wantHosts {
			t.Errorf("%+v: got %v", step, got)
		}
	}
}
