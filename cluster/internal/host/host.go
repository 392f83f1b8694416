// Package host is what a master and a node have in common: the two ports, the routing of the
// messages that arrive, and the timing of heartbeats.
package host

import (
	"context"
	"os"
	"runtime/debug"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/actors"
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
	// ProbeAfter is the silence after which a host tests whether a master's process has ended.
	ProbeAfter Heartbeats = 2
	// LapseAfter is the silence after which other runs may have a master's share.
	LapseAfter Heartbeats = 8
	// DiagnoseAfter is how long a host waits for a first answer before it tests the connection, in
	// order to tell the user what is wrong.
	DiagnoseAfter Heartbeats = 8
)

// inboxSize has room for a heartbeat of each node of a large pool.
const inboxSize = 4096

// Members is the host's view of its pool, as membership.List documents it.
type Members interface {
	Nodes() []membership.Lender
	Masters() []string
	Changed() <-chan struct{}
	JoinFirst(context.Context) error
	KeepJoining(context.Context)
	JoinInBackground(context.Context) <-chan error
	MarkLost(peer string)
	Diagnose(ctx context.Context, peer string, report func(error))
	Close()
}

// Transport carries envelopes to other hosts, as transport.Transport documents it.
type Transport interface {
	Send(peer string, envelope *messages.Envelope)
	Close()
}

// Host is this process as a member of a pool. A simulation replaces the exported fields.
type Host struct {
	Members    Members
	Transport  Transport
	NewSession func(runconfig.Config) (runconfig.Session, error)
	FreeMemory func()
	Log        *logrus.Logger

	address  string
	inbox    chan *messages.Envelope
	sessions *sessions
}

// New returns a host that has neither Members nor a Transport yet. A call to Close must follow.
func New(address string, log *logrus.Logger) *Host {
	return &Host{
		NewSession: actors.Builtin().NewSession, FreeMemory: debug.FreeOSMemory, Log: log,
		address: address, inbox: make(chan *messages.Envelope, inboxSize), sessions: newSessions(),
	}
}

// Start opens the ports, but does not join the pool yet. A master has no capacity. A call to Close must follow.
func Start(pool runconfig.Pool, kind membership.Kind, capacity messages.Capacity, log *logrus.Logger) (*Host, error) {
	config, err := resolve(pool)
	if err != nil {
		return nil, err
	}
	h := New(config.Endpoints.Advertise.String(), log)
	connections, err := transport.Start(config.Endpoints, config.Keys, log, h.Receive)
	if err != nil {
		h.sessions.close()
		return nil, err
	}
	config.Kind, config.Capacity, config.Log, config.OnLeave = kind, capacity, log, connections.Disconnect
	h.Transport = connections
	h.Members, err = membership.Start(config)
	if err != nil {
		connections.Close()
		h.sessions.close()
		return nil, err
	}
	return h, nil
}

// Receive takes an envelope from the Transport.
func (h *Host) Receive(envelope *messages.Envelope) {
	if envelope.Role != 0 {
		h.sessions.deliver(envelope)
		return
	}
	select {
	case h.inbox <- envelope:
	default:
	}
}

// Inbox yields the messages that are for the process itself, and not for one of its actors. They
// are dropped while it is full.
func (h *Host) Inbox() <-chan *messages.Envelope { return h.inbox }

// Attach delivers the messages for the actors of a run to a session, until detach is called.
func (h *Host) Attach(run messages.RunID, session runconfig.Session) (detach func()) {
	return h.sessions.attach(run, session)
}

// Send sends a message to the inbox of the process at an address. It may be lost.
func (h *Host) Send(address string, run messages.RunID, m messages.Message) {
	envelope := &messages.Envelope{Run: run}
	envelope.Body.SetValue(m)
	h.Transport.Send(address, envelope)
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
	h.Transport.Close()
	h.sessions.close()
}

// Network returns the way by which the actors of a run reach other hosts. On the master's host,
// publish is called with each new roster. A node has no rosters to publish, and passes nil.
func (h *Host) Network(run messages.RunID, publish func(*messages.Roster)) runconfig.Network {
	return network{h, run, publish}
}

type network struct {
	host    *Host
	run     messages.RunID
	publish func(*messages.Roster)
}

func (n network) Send(address string, envelope *messages.Envelope) {
	envelope.Run = n.run
	if address == n.host.address {
		n.host.sessions.loopBack(envelope)
	} else {
		n.host.Transport.Send(address, envelope)
	}
}

func (n network) Publish(roster *messages.Roster) { n.publish(roster) }
