// Package host is what a master and a node have in common: the two ports, the routing of the
// messages that arrive, and the timing of heartbeats.
package host

import (
	"os"
	"sync/atomic"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/cluster/internal/membership"
	"github.com/magpie-sat/magpie/cluster/internal/transport"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// HeartbeatInterval is the time between two heartbeats, in each direction between a master and a node.
const HeartbeatInterval = 250 * time.Millisecond

// Heartbeats is a length of time, counted in the heartbeats that this host has sent. Timeouts are
// counted this way, and not by the clock, so that a host which was frozen for a while does not
// wake up to find that all its peers have timed out.
type Heartbeats int

const (
	// NodeTimeout is the silence after which a master evicts a node.
	NodeTimeout Heartbeats = 20
	// MasterTimeout is the silence after which a node stops working for a master.
	MasterTimeout Heartbeats = 40
	// DiagnoseAfter is how long a host waits for a first answer before it tests the connection, in
	// order to tell the user what is wrong.
	DiagnoseAfter Heartbeats = 8
)

const inboxSize = 256

// Host is this process as a member of a pool.
type Host struct {
	Members *membership.List
	Log     *logrus.Logger

	address   string
	transport *transport.Transport
	inbox     chan *messages.Envelope
	attached  atomic.Pointer[attachment]
}

// attachment names the session that gets the messages for actors.
type attachment struct {
	run     messages.RunID
	session runconfig.Session
}

// Start opens the ports, but does not join the pool yet. A call to Close must follow.
func Start(pool runconfig.Pool, kind membership.Kind, log *logrus.Logger) (*Host, error) {
	config, err := resolve(pool)
	if err != nil {
		return nil, err
	}
	h := &Host{Log: log, address: config.Endpoints.Advertise.String(), inbox: make(chan *messages.Envelope, inboxSize)}
	h.transport, err = transport.Start(config.Endpoints, config.Keys, log, h.receive)
	if err != nil {
		return nil, err
	}
	config.Kind, config.Log, config.OnLeave = kind, log, h.transport.Disconnect
	h.Members, err = membership.Start(config)
	if err != nil {
		h.transport.Close()
		return nil, err
	}
	return h, nil
}

func (h *Host) receive(envelope *messages.Envelope) {
	if envelope.Role == 0 {
		select {
		case h.inbox <- envelope:
		default:
		}
	} else if a := h.attached.Load(); a != nil && a.run == envelope.Run {
		a.session.Deliver(envelope)
	}
}

// Inbox yields the messages that are for the process itself, and not for one of its actors. They
// are dropped while it is full.
func (h *Host) Inbox() <-chan *messages.Envelope { return h.inbox }

// Attach delivers the messages for the actors of a run to a session from now on.
func (h *Host) Attach(run messages.RunID, session runconfig.Session) {
	h.attached.Store(&attachment{run, session})
}

// Detach undoes Attach. Messages for actors are then dropped.
func (h *Host) Detach() { h.attached.Store(nil) }

// Send sends a message to the inbox of the process at an address. It may be lost.
func (h *Host) Send(address string, run messages.RunID, m messages.Message) {
	envelope := &messages.Envelope{Run: run}
	envelope.Body.SetValue(m)
	h.transport.Send(address, envelope)
}

// Address returns the address at which the others reach this host.
func (h *Host) Address() string { return h.address }

// Name returns what statistics call this host.
func (h *Host) Name() string {
	name, _ := os.Hostname() // Without a host name, the address alone identifies it.
	return name + "/" + h.address
}

// Close leaves the pool and closes the ports.
func (h *Host) Close() {
	h.Members.Close()
	h.transport.Close()
}

// Network returns the way by which the actors of a run reach other hosts. On the master's host,
// publish is called with each new roster. A node has no rosters to publish, and passes nil.
func (h *Host) Network(run messages.RunID, publish func(*messages.Roster)) runconfig.Network {
	return network{h.transport, run, publish}
}

type network struct {
	transport *transport.Transport
	run       messages.RunID
	publish   func(*messages.Roster)
}

func (n network) Send(address string, envelope *messages.Envelope) {
	envelope.Run = n.run
	n.transport.Send(address, envelope)
}

func (n network) Publish(roster *messages.Roster) { n.publish(roster) }
