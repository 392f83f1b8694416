package actors

import (
	"math"

	"github.com/magpie-sat/magpie/messages"
)

// A limit on conflicts is divided into a quota for each worker.

const noQuota = math.MaxInt64

func (m *master) startQuotas() {
	if m.config.Conflicts > 0 {
		m.divide(m.config.Conflicts, m.live)
	}
}

// checkQuotas ends the run at the limit. When all who have work have spent their
// quotas before that, they get what the idle and the retired workers have left.
func (m *master) checkQuotas(out outbox) {
	if m.config.Conflicts == 0 || m.decided {
		return
	}
	left := m.conflictsLeft()
	if left <= 0 {
		m.decide(out, messages.Unknown)
		return
	}
	var stalled []*member
	for _, w := range m.live {
		if w.resting() {
			continue
		}
		if w.summary.Counters.Conflicts < w.quota {
			return
		}
		stalled = append(stalled, w)
	}
	if len(stalled) > 0 {
		m.divide(left, stalled)
	}
}

func (m *master) conflictsLeft() int64 {
	left := m.config.Conflicts
	for _, w := range m.members {
		left -= w.summary.Counters.Conflicts
	}
	return left
}

// divide lets some workers spend so many more conflicts between them, and the others none.
func (m *master) divide(conflicts int64, between []*member) {
	for _, w := range m.live {
		w.quota = w.summary.Counters.Conflicts
		m.order(w)
	}
	for i, w := range between {
		part := conflicts / int64(len(between)-i)
		w.quota += part
		conflicts -= part
	}
}
