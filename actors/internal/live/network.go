package live

import (
	"slices"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/messages"
)

// setRoster stores the list of hosts for routing, and passes it to the actors that need it.
func (s *system) setRoster(roster *messages.Roster) {
	s.roster.Store(roster)
	for a := range s.processes {
		if a.WantsRoster() {
			s.sendLocally(a, roster)
		}
	}
}

// sendRemotely sends a message to the host of its actor. It drops the message if that host is
// not on the roster, or if messages of its type may not cross between hosts.
func (s *system) sendRemotely(to actor.Address, m messages.Message) {
	roster := s.roster.Load()
	if roster == nil {
		return
	}
	i := slices.IndexFunc(roster.Hosts, func(h messages.Host) bool {
		if to.PerWorker() {
			return h.Has(to.Worker)
		}
		return h.ID == to.Host
	})
	if i < 0 {
		return
	}
	envelope := &messages.Envelope{Role: uint32(to.Role), Worker: to.Worker, Host: to.Host}
	mayCross := envelope.Body.SetValue(m)
	if mayCross {
		s.network.Send(roster.Hosts[i].Address, envelope)
	}
}

// Deliver implements runconfig.Session.
func (s *session) Deliver(envelope *messages.Envelope) {
	m, ok := envelope.Body.GetValue().(messages.Message)
	_, isRoster := m.(*messages.Roster) // Only SetRoster may bring one.
	if !ok || isRoster || envelope.Role > uint32(actor.RoleThief) {
		return
	}
	to := actor.Address{Role: actor.Role(envelope.Role), Worker: envelope.Worker, Host: envelope.Host}
	s.unlessClosed(func() { s.system.sendLocally(to, m) })
}

// AddHost implements runconfig.Session.
func (s *session) AddHost(host messages.Host) {
	s.unlessClosed(func() { s.system.send(actor.Master, &messages.AddHost{Host: host}) })
}

// RemoveHost implements runconfig.Session.
func (s *session) RemoveHost(host messages.HostID) {
	s.unlessClosed(func() { s.system.send(actor.Master, &messages.RemoveHost{Host: host}) })
}

// SetRoster implements runconfig.Session.
func (s *session) SetRoster(roster *messages.Roster) {
	s.unlessClosed(func() { s.system.setRoster(roster) })
}

// unlessClosed calls send, and holds off the shutdown until that returns.
func (s *session) unlessClosed(send func()) {
	s.inbound.RLock()
	defer s.inbound.RUnlock()
	if !s.closed {
		send()
	}
}
