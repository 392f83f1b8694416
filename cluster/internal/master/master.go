package master

import (
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/cluster/internal/membership"
	"github.com/magpie-sat/magpie/cluster/internal/shares"
	"github.com/magpie-sat/magpie/cluster/internal/transfer"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// goodbyeTimeout is how long the master waits for the nodes to acknowledge its Goodbye.
const goodbyeTimeout = 100 * time.Millisecond

// master is a station's side of one run. Only the station's event loop may call its methods.
type master struct {
	host        *host.Host
	run         messages.RunID
	session     runconfig.Session
	diagnostics *diagnostics
	rosters     rosters

	terms messages.Invite // but for the workers
	most  int
	share shares.Placement

	wanted  chan struct{} // signals that a node has asked for the formula
	payload *transfer.Payload

	// These are by address.
	participants map[string]*participant
	unanswered   map[string]host.Heartbeats
	// declined are the nodes that cannot take part, or do not answer. Other runs get them, but they are
	// still invited, since that may change.
	declined        map[string]bool
	declinedChanged bool

	evicted map[messages.HostID]bool
}

func newMaster(h *host.Host, d *diagnostics, most int) *master {
	run := messages.RunID(rand.Uint64())
	return &master{
		host: h, run: run, diagnostics: d, rosters: rosters{host: h, run: run}, most: most, wanted: make(chan struct{}, 1),
		participants: map[string]*participant{}, unanswered: map[string]host.Heartbeats{},
		declined: map[string]bool{}, evicted: map[messages.HostID]bool{},
	}
}

func (m *master) send(address string, message messages.Message) { m.host.Send(address, m.run, message) }

// setShare tells the nodes whose part in it has changed.
func (m *master) setShare(share shares.Placement, nodes []membership.Lender) {
	before := m.share
	m.share = share
	for address := range before {
		if share[address] == 0 {
			m.invite(address)
			delete(m.unanswered, address)
		}
	}
	for address, workers := range share {
		if workers != before[address] {
			m.invite(address)
		}
	}
	present := make(map[string]bool, len(nodes))
	for _, n := range nodes {
		present[n.Address] = true
	}
	for address := range m.declined {
		if !present[address] {
			m.setDeclined(address, false)
		}
	}
}

func (m *master) invite(address string) {
	invite := m.terms
	invite.Workers = uint32(m.share[address])
	if m.declined[address] {
		invite.Workers = 1
	}
	m.send(address, &invite)
}

// invited returns the nodes that get this run's heartbeats.
func (m *master) invited() []string {
	addresses := slices.AppendSeq(slices.AppendSeq(slices.Collect(maps.Keys(m.share)), maps.Keys(m.participants)), maps.Keys(m.declined))
	slices.Sort(addresses)
	return slices.Compact(addresses)
}

func (m *master) setDeclined(address string, declined bool) {
	m.declinedChanged = m.declinedChanged || declined != m.declined[address]
	delete(m.unanswered, address)
	delete(m.declined, address)
	if declined {
		m.declined[address] = true
	}
}

func (m *master) declinedKeys() (keys []uint64) {
	for address := range m.declined {
		keys = append(keys, shares.Key(address))
	}
	slices.Sort(keys)
	return keys
}

func (m *master) onHeartbeat() {
	m.checkParticipants()
	for address := range m.share {
		if m.participants[address] == nil {
			if m.unanswered[address]++; m.unanswered[address] > host.NodeTimeout {
				m.setDeclined(address, true)
			}
		}
	}
	for _, address := range m.invited() {
		m.invite(address)
	}
	m.rosters.onHeartbeat(m.participants)
}

// onPacked prompts the nodes that have asked too early to ask again.
func (m *master) onPacked(payload *transfer.Payload) {
	m.payload = payload
	for address := range m.participants {
		m.invite(address)
	}
}

// sayGoodbye frees the nodes at once. One that misses the message is freed when its timeout for the master expires.
func (m *master) sayGoodbye() {
	for _, address := range m.invited() {
		m.send(address, &messages.Goodbye{})
	}
}

func (m *master) awaitGoodbyes() {
	deadline := time.After(goodbyeTimeout)
	for len(m.participants) > 0 {
		select {
		case envelope := <-m.host.Inbox():
			if envelope.Body.Goodbye != nil && envelope.Run == m.run {
				delete(m.participants, envelope.From)
			}
		case <-deadline:
			return
		}
	}
}
