package actors

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// links joins the exchanges of all hosts in a binary tree, in the order of the
// roster. Each passes the best that it has heard on to its other neighbours, so no
// link carries more than the budget however many hosts there are.
type links struct {
	neighbours []messages.HostID
	outbound   pool
	ticks      messages.Serial
}

// source returns the stand-in for a worker, under which a neighbour's clauses are kept.
func (l *links) source(host messages.HostID) messages.WorkerID {
	return ^messages.WorkerID(slices.Index(l.neighbours, host) + 1)
}

func (x *exchange) onRoster(out outbox, roster *messages.Roster) {
	l := &x.links
	self := slices.IndexFunc(roster.Hosts, func(h messages.Host) bool { return h.ID == x.config.Host.ID })
	if self < 0 || !x.config.Share {
		return
	}
	first := l.neighbours == nil
	l.neighbours = []messages.HostID{}
	for i, host := range roster.Hosts {
		if i > 0 && (i-1)/2 == self || self > 0 && i == (self-1)/2 {
			l.neighbours = append(l.neighbours, host.ID)
		}
	}
	if first && self > 0 {
		out.Send(exchangeOf(0), &messages.Relay{From: x.config.Host.ID, Ask: true})
	}
	x.nextRelay(out)
}

func (x *exchange) onRelay(out outbox, m *messages.Relay) {
	x.admit(m.Clauses, x.links.source(m.From))
	if m.Welcome {
		x.closeRound(batchSize)
		x.links.outbound.clear() // The neighbours have them.
	}
	if m.Ask {
		x.delivery.clear()
		x.delivery.addBatch(x.store.batch(), 0)
		x.delivery.keepBest(batchSize)
		out.Send(exchangeOf(m.From), &messages.Relay{From: x.config.Host.ID, Clauses: x.delivery.batch(), Welcome: true})
	}
}

func (x *exchange) onTick(out outbox, tick *messages.Tick) {
	l := &x.links
	if tick.Serial != l.ticks {
		return
	}
	l.outbound.keepBest(relaySize)
	for _, host := range l.neighbours {
		relay, source := &messages.Relay{From: x.config.Host.ID}, l.source(host)
		for e, c := range l.outbound.all() {
			if e.source != source {
				relay.Clauses = cnf.Batch(relay.Clauses).Append(e.glue, c)
			}
		}
		if len(relay.Clauses) > 0 {
			out.Send(exchangeOf(host), relay)
		}
	}
	l.outbound.clear()
	x.nextRelay(out)
}

func (x *exchange) nextRelay(out outbox) {
	if x.links.ticks++; len(x.links.neighbours) > 0 {
		out.After(relayEvery, &messages.Tick{Serial: x.links.ticks})
	}
}
