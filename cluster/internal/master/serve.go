package master

import (
	"context"
	"time"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/messages"
)

const (
	// These limit what a node may claim about itself in a Hello.
	maxHostWorkers = 1024
	maxNameLength  = 300
	// goodbyeTimeout is how long the master waits for the nodes to acknowledge its Goodbye.
	goodbyeTimeout = 100 * time.Millisecond
)

// participant is a node that has accepted the invitation.
type participant struct {
	host    *messages.Host  // nil until it has the formula and has offered its workers
	roster  messages.Serial // the latest that it has confirmed
	silence host.Heartbeats
}

// serve is the master's event loop.
func (m *master) serve(ctx context.Context) {
	heartbeats := time.NewTicker(host.HeartbeatInterval)
	defer heartbeats.Stop()
	m.invite()
	for {
		select {
		case <-ctx.Done():
			return
		case <-heartbeats.C:
			m.checkParticipants()
			m.invite()
			m.diagnostics.onHeartbeat(ctx)
		case <-m.host.Members.Joined():
			m.invite()
		case <-m.published:
			for address := range m.participants {
				m.sendHeartbeat(address)
			}
		case envelope := <-m.host.Inbox():
			if envelope.Run == m.run {
				m.handle(envelope)
			}
		}
	}
}

func (m *master) send(address string, message messages.Message) { m.host.Send(address, m.run, message) }

// invite sends an invitation to each node of the pool that does not take part yet.
func (m *master) invite() {
	for _, address := range m.host.Members.Nodes() {
		if m.participants[address] == nil {
			m.send(address, &messages.Invite{})
		}
	}
}

// sendHeartbeat shows a participant that the master is alive. One that has offered its workers
// gets the latest roster until it has confirmed that, and then an empty one, which it ignores.
// Whole rosters for all would grow with the square of the hosts. Any other participant gets an
// Invite, which also prompts it to ask for the formula.
func (m *master) sendHeartbeat(address string) {
	switch roster, p := m.roster.Load(), m.participants[address]; {
	case roster == nil || p.host == nil:
		m.send(address, &messages.Invite{})
	case p.roster == roster.Serial:
		m.send(address, &messages.Roster{})
	default:
		m.send(address, roster)
	}
}

func (m *master) handle(envelope *messages.Envelope) {
	from := envelope.From
	m.diagnostics.noteAnswer(from)
	switch message := envelope.Body.GetValue().(type) {
	case *messages.Busy:
		if !m.warnedOfBusy {
			m.host.Log.Warnf("the pool is busy with the run of the master at %.60q; waiting for its nodes", message.Master)
		}
		m.warnedOfBusy = true
	case *messages.Preparing:
		m.onPreparing(from)
	case *messages.Fetch:
		m.onPreparing(from)
		m.sendChunk(from, message.Index)
	case *messages.Hello:
		m.onHello(from, message.Host, message.Roster)
	case *messages.Goodbye:
		m.onGoodbye(from, message.Reason)
	}
}

// onPreparing handles any message from a node that does not have the formula yet.
func (m *master) onPreparing(address string) {
	if p := m.participants[address]; p != nil && p.host != nil {
		m.evict(address) // The node that we know there had the formula, so this is a new process.
	}
	m.markAlive(address)
	m.startPacking()
}

// sendChunk sends nothing while the payload is being packed. The node will ask again.
func (m *master) sendChunk(address string, index uint32) {
	if payload := m.payload.Load(); payload != nil {
		if chunk := payload.Chunk(index); chunk != nil {
			m.send(address, chunk)
		}
	}
}

func (m *master) onHello(from string, offer messages.Host, roster messages.Serial) {
	if offer.ID == 0 || offer.Workers == 0 || offer.Workers > maxHostWorkers || len(offer.Name)+len(offer.Engine) > maxNameLength {
		m.diagnostics.explain(from, "the number of its workers, or the length of its name, is out of range")
		return
	}
	if m.evicted[offer.ID] {
		// The node will see that it is missing from the roster, and offer its workers under a new ID.
		m.send(from, m.roster.Load())
		return
	}
	if p := m.participants[from]; p != nil && p.host != nil && p.host.ID != offer.ID {
		m.evict(from)
	}
	p := m.markAlive(from)
	p.roster = roster
	if p.host == nil {
		offer.Address, p.host = from, &offer
		m.host.Log.WithField("node", from).WithField("workers", offer.Workers).Info("a node has joined")
		m.session.AddHost(offer)
	}
}

func (m *master) onGoodbye(from, reason string) {
	if reason != "" {
		m.diagnostics.explain(from, reason)
	}
	if m.participants[from] != nil {
		m.host.Log.WithField("node", from).Info("a node has left")
		m.evict(from)
	}
	m.send(from, &messages.Goodbye{Echo: true})
}

// markAlive restarts the timeout of the participant at an address, and adds one if there is none.
func (m *master) markAlive(address string) *participant {
	if m.participants[address] == nil {
		m.participants[address] = &participant{}
	}
	m.participants[address].silence = 0
	return m.participants[address]
}

// checkParticipants evicts the participants that have timed out, and sends the others a heartbeat.
func (m *master) checkParticipants() {
	for address, p := range m.participants {
		p.silence++
		if p.silence <= host.NodeTimeout {
			m.sendHeartbeat(address)
			continue
		}
		if p.host != nil {
			m.host.Log.WithField("node", address).Warn("a node is lost; its work goes out again")
		} else {
			m.diagnostics.explain(address, "it fell silent while it fetched the formula")
		}
		m.evict(address)
		m.host.Members.MarkLost(address)
	}
}

// evict removes a participant from the run, whose master actor then hands out its work again.
func (m *master) evict(address string) {
	if offer := m.participants[address].host; offer != nil {
		m.evicted[offer.ID] = true
		m.session.RemoveHost(offer.ID)
	}
	delete(m.participants, address)
}

// sayGoodbye frees the nodes for the next master at once. A node that misses the message is
// freed when its timeout for the master expires.
func (m *master) sayGoodbye() {
	for _, address := range m.host.Members.Nodes() {
		if m.participants[address] == nil {
			m.send(address, &messages.Goodbye{}) // It may have accepted an invitation just now.
		}
	}
	for address := range m.participants {
		m.send(address, &messages.Goodbye{})
	}
	deadline := time.After(goodbyeTimeout)
	for len(m.participants) > 0 {
		select {
		case envelope := <-m.host.Inbox():
			if envelope.Body.Goodbye != nil {
				delete(m.participants, envelope.From)
			}
		case <-deadline:
			return
		}
	}
}
