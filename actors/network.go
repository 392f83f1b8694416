package actors

import (
	"slices"

	"github.com/magpie-sat/magpie/messages"
)

// Network is the way to the other hosts of a run. Neither method may block.
type Network interface {
	// Send may lose the envelope. It fills in the run and the sender.
	Send(address string, envelope *messages.Envelope)
	// Publish gets each new roster of the master, to pass on to the nodes.
	Publish(roster *messages.Roster)
}

// hears reports whether an actor wants the roster.
func hears(a address) bool { return a.role == roleThief || a.role == roleExchange }

func (s *system) setRoster(roster *messages.Roster) {
	s.roster.Store(roster)
	for a := range s.processes {
		if hears(a) {
			s.sendLocally(a, roster)
		}
	}
}

// sendAbroad drops a message for a host that is not on the roster.
func (s *system) sendAbroad(to address, m messages.Message) {
	roster := s.roster.Load()
	if roster == nil {
		return
	}
	i := slices.IndexFunc(roster.Hosts, func(h messages.Host) bool {
		if to.numbered() {
			return h.Has(to.worker)
		}
		return h.ID == to.host
	})
	envelope := &messages.Envelope{Role: uint32(to.role), Worker: to.worker, Host: to.host}
	if i >= 0 && envelope.Body.SetValue(m) {
		s.network.Send(roster.Hosts[i].Address, envelope)
	}
}

// Deliver hands a message from another host to its actor, if that is here.
func (s *Session) Deliver(envelope *messages.Envelope) {
	m, ok := envelope.Body.GetValue().(messages.Message)
	if _, roster := m.(*messages.Roster); ok && !roster && envelope.Role <= uint32(roleThief) {
		s.tell(func() { s.system.sendLocally(address{role(envelope.Role), envelope.Worker, envelope.Host}, m) })
	}
}

// AddHost has the master take in a host's workers.
func (s *Session) AddHost(host messages.Host) {
	s.tell(func() { s.system.send(toMaster, &messages.Enlist{Host: host}) })
}

// RemoveHost has the master give a host up, and hand out its work again.
func (s *Session) RemoveHost(host messages.HostID) {
	s.tell(func() { s.system.send(toMaster, &messages.Discharge{Host: host}) })
}

// SetRoster gives a node the master's latest.
func (s *Session) SetRoster(roster *messages.Roster) { s.tell(func() { s.system.setRoster(roster) }) }

// tell keeps other goroutines from waking the actors while they are shut down.
func (s *Session) tell(send func()) {
	s.inbound.RLock()
	defer s.inbound.RUnlock()
	if !s.closed {
		send()
	}
}
