package actors

import (
	"slices"

	"github.com/magpie-sat/magpie/messages"
)

// Hosts come and go. Their workers get numbers that are never used again, so a host
// that was given up and comes back cannot be mistaken for its earlier self.

func (m *master) member(id messages.WorkerID) *member {
	if uint64(id) >= uint64(len(m.members)) {
		return nil
	}
	return m.members[id]
}

func (m *master) enlist(host messages.Host) {
	host.First = messages.WorkerID(len(m.members))
	for _, id := range workersOf(host) {
		w := &member{host: &host, summary: messages.Summary{From: messages.Origin{Worker: id}}}
		if m.config.Conflicts == 0 {
			w.quota = noQuota
		}
		m.members, m.live = append(m.members, w), append(m.live, w)
	}
	m.roster.Hosts = append(slices.Clip(m.roster.Hosts), host)
	m.chooseContributors()
}

func (m *master) onEnlist(out outbox, enlist *messages.Enlist) {
	if m.decided {
		return
	}
	m.enlist(enlist.Host)
	if m.config.Conflicts > 0 {
		m.divide(max(m.conflictsLeft(), 0), m.live)
	}
	m.plan.lose(nil) // The ring has changed.
	m.publish(out)
}

func (m *master) onDischarge(out outbox, discharge *messages.Discharge) {
	m.roster.Hosts = slices.DeleteFunc(slices.Clone(m.roster.Hosts), func(h messages.Host) bool { return h.ID == discharge.Host })
	m.publish(out)
	var gone []*member
	for _, w := range m.members {
		if w.host.ID == discharge.Host {
			w.stopped, gone = true, append(gone, w)
		}
	}
	m.release(out, gone...)
	m.finishIfStopped(out)
}

// release retires workers through no fault of theirs, and hands out their cubes again.
func (m *master) release(out outbox, workers ...*member) {
	workers = slices.DeleteFunc(workers, func(w *member) bool { return w.retired })
	if m.decided || len(workers) == 0 {
		return
	}
	for _, w := range workers {
		m.retire(w)
	}
	for _, w := range workers {
		lost := w.work()
		w.life = life{}
		m.plan.lose(lost)
	}
	for _, w := range workers {
		m.plan.advance(out, w, &messages.Report{})
	}
	m.checkQuotas(out)
}

func (m *master) retire(w *member) {
	w.retired = true
	m.live = slices.DeleteFunc(slices.Clone(m.live), func(other *member) bool { return other == w })
	m.keeper.stopAwaiting(w)
	m.chooseContributors()
}

func (m *master) publish(out outbox) {
	if m.config.Network != nil {
		m.roster.Serial++
		roster := m.roster
		out.Send(toClient, &roster)
	}
}

func (m *master) noteIfAlone() {
	alone := len(m.live) == 0 && !m.decided
	if alone && !m.alone {
		m.config.Log.Warn("there are no workers; waiting for a node")
	}
	m.alone = alone
}
