package master

import (
	"slices"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
	"github.com/magpie-sat/magpie/messages"
)

// maxNameLength limits what another host may call itself.
const maxNameLength = 300

// participant is a node that has accepted the invitation.
type participant struct {
	prepared  bool                    // It has the formula.
	groups    map[messages.HostID]int // the workers of each that is in the run
	roster    messages.Serial         // the latest that it has confirmed
	behindFor host.Heartbeats
	silence   host.Heartbeats
}

func (m *master) handle(envelope *messages.Envelope) {
	from := envelope.From
	m.diagnostics.noteAnswer(from)
	switch message := envelope.Body.GetValue().(type) {
	case *messages.Preparing:
		m.onPreparing(from)
	case *messages.Fetch:
		m.onPreparing(from)
		m.sendChunk(from, message.Index)
	case *messages.Hello:
		m.onHello(from, message)
	case *messages.Goodbye:
		if !message.Echo {
			m.onGoodbye(from, message.Reason)
		}
	}
}

// onPreparing handles any message from a node that does not have the formula yet.
func (m *master) onPreparing(address string) {
	if p := m.participants[address]; p != nil && p.prepared {
		m.evict(address) // The node that we know there had the formula, so it has started over.
	}
	m.markAlive(address)
	select {
	case m.wanted <- struct{}{}:
	default:
	}
}

// sendChunk sends nothing while the payload is being packed. The node will ask again.
func (m *master) sendChunk(address string, index uint32) {
	if m.payload != nil {
		if chunk := m.payload.Chunk(index); chunk != nil {
			m.send(address, chunk)
		}
	}
}

// onHello makes the run have the groups that the node lists.
func (m *master) onHello(from string, hello *messages.Hello) {
	if len(hello.Hosts) > 2*setup.MaxWorkers || slices.ContainsFunc(hello.Hosts, malformed) {
		m.diagnostics.explain(from, "the number of its workers, or the length of its name, is out of range")
		return
	}
	p := m.markAlive(from)
	p.prepared, p.roster = true, hello.Roster
	for id := range p.groups {
		if i := slices.IndexFunc(hello.Hosts, func(h messages.Host) bool { return h.ID == id }); i >= 0 {
			p.groups[id] = int(hello.Hosts[i].Workers)
		} else {
			m.evictGroup(p, id)
		}
	}
	for _, offer := range hello.Hosts {
		switch _, known := p.groups[offer.ID]; {
		case known || offer.Workers == 0:
		case m.evicted[offer.ID]:
			m.rosters.sendTo(from) // The node will see that the group is missing, and offer its workers under a new ID.
		case !m.terms.Capped || m.workers()+int(offer.Workers) <= m.most:
			offer.Address, p.groups[offer.ID] = from, int(offer.Workers)
			m.host.Log.WithField("node", from).WithField("workers", offer.Workers).Info("a node has joined")
			m.session.AddHost(offer)
		}
	}
}

func malformed(h messages.Host) bool {
	return h.ID == 0 || h.Workers > setup.MaxWorkers || len(h.Name)+len(h.Engine) > maxNameLength
}

// workers counts those that the run has on nodes.
func (m *master) workers() (total int) {
	for _, p := range m.participants {
		for _, workers := range p.groups {
			total += workers
		}
	}
	return total
}

func (m *master) onGoodbye(from, reason string) {
	if reason != "" {
		m.diagnostics.explain(from, reason)
		m.setDeclined(from, true)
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
		m.participants[address] = &participant{groups: map[messages.HostID]int{}}
		m.setDeclined(address, false)
	}
	m.participants[address].silence = 0
	return m.participants[address]
}

// checkParticipants evicts the participants that have timed out.
func (m *master) checkParticipants() {
	for address, p := range m.participants {
		p.silence++
		if p.silence <= host.NodeTimeout {
			continue
		}
		if p.prepared {
			m.host.Log.WithField("node", address).Warn("a node is lost; its work goes out again")
		} else {
			m.diagnostics.explain(address, "it fell silent while it fetched the formula")
		}
		m.evict(address)
		m.setDeclined(address, true)
		m.host.Members.MarkLost(address)
	}
}

// evict removes a participant from the run, whose master actor then hands out its work again.
func (m *master) evict(address string) {
	p := m.participants[address]
	for id := range p.groups {
		m.evictGroup(p, id)
	}
	delete(m.participants, address)
}

func (m *master) evictGroup(p *participant, id messages.HostID) {
	delete(p.groups, id)
	m.evicted[id] = true
	m.session.RemoveHost(id)
}
