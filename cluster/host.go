package cluster

import (
	"os"
	"sync/atomic"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// Silence is counted in beats, not in seconds, so that a host that was frozen itself
// does not blame the others.
const (
	beatEvery      = 250 * time.Millisecond
	nodePatience   = 20 // beats, until a master gives a node up
	masterPatience = 40 // and a node its master
	inboxSize      = 256
	// farewellWithin is how long a Goodbye is awaited.
	farewellWithin = 100 * time.Millisecond
	// handOverWithin is how long a node that leaves may take to send its last snapshots.
	handOverWithin = 10 * time.Second
)

// host is what a master and a node have in common.
type host struct {
	transport  *transport
	membership *membership
	log        *logrus.Logger
	// inbox has the messages for the process. Those for actors go straight to the session.
	inbox   chan *messages.Envelope
	current atomic.Pointer[runSession]
}

type runSession struct {
	run     messages.RunID
	session runconfig.Session
}

func startHost(s *Settings, kind string) (*host, error) {
	a, k, err := s.resolve()
	if err != nil {
		return nil, err
	}
	h := &host{log: s.Log, inbox: make(chan *messages.Envelope, inboxSize)}
	if h.transport, err = startTransport(a, k, s.Log, h.receive); err != nil {
		return nil, err
	}
	if h.membership, err = startMembership(s, a, k, kind, h.transport.peers.hangUp); err != nil {
		h.transport.close()
		return nil, err
	}
	return h, nil
}

func (h *host) receive(envelope *messages.Envelope) {
	if envelope.Role == 0 {
		select {
		case h.inbox <- envelope:
		default:
		}
	} else if current := h.current.Load(); current != nil && current.run == envelope.Run {
		current.session.Deliver(envelope)
	}
}

// tell sends a message to the process at an address.
func (h *host) tell(address string, run messages.RunID, m messages.Message) {
	envelope := &messages.Envelope{Run: run}
	envelope.Body.SetValue(m)
	h.transport.send(address, envelope)
}

func (h *host) address() string { return h.transport.self.String() }

// name is how statistics call this host.
func (h *host) name() string {
	name, _ := os.Hostname() // The address alone will do.
	return name + "/" + h.address()
}

func (h *host) close() {
	h.membership.close()
	h.transport.close()
}

// link implements runconfig.Network.
type link struct {
	*host
	run     messages.RunID
	publish func(*messages.Roster)
}

func (l link) Send(address string, envelope *messages.Envelope) {
	envelope.Run = l.run
	l.transport.send(address, envelope)
}

func (l link) Publish(roster *messages.Roster) { l.publish(roster) }
