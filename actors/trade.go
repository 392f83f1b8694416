package actors

import (
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// trade is a worker's side of clause sharing. The worker pulls: one Offer gets
// one Delivery, so neither mailbox fills however slow its owner is.
type trade struct {
	unsent  cnf.Batch
	round   messages.Round
	restore bool // the worker was restarted, and has not had the store yet

	serial   messages.Serial
	open     bool // the latest offer awaits its delivery
	openedAt time.Duration
}

// collect copies what fits of an engine's exports.
func (t *trade) collect(exports cnf.Batch) {
	if len(t.unsent)+len(exports) <= batchSize {
		t.unsent = append(t.unsent, exports...)
		return
	}
	var all pool
	all.addBatch(t.unsent, 0)
	all.addBatch(exports, 0)
	all.keepBest(batchSize)
	t.unsent = all.batch()
}

// due reports whether to make an offer. Without peers there is nothing to pull.
func (t *trade) due(now time.Duration, peers bool) bool {
	if t.open && now-t.openedAt < resendAfter {
		return false
	}
	return peers || t.restore || len(t.unsent) > 0
}

func (t *trade) offer(now time.Duration, from messages.Origin) *messages.Offer {
	t.serial++
	m := &messages.Offer{From: from, Serial: t.serial, Clauses: t.unsent, Round: t.round, Restore: t.restore}
	t.unsent, t.open, t.openedAt = nil, true, now
	return m
}

// awaits reports whether m answers the open offer.
func (t *trade) awaits(m *messages.Delivery) bool { return t.open && m.Serial == t.serial }

func (t *trade) settle(m *messages.Delivery) { t.open, t.restore, t.round = false, false, m.Round }
