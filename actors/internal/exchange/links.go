package exchange

import (
	"slices"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/clausepool"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// A link between two hosts carries at most RelaySize words every relayEvery. At up to 5 bytes
// a word that is 3 MB/s, and for most formulas at most 1.2 MB/s.
const (
	relayEvery = 20 * time.Millisecond
	RelaySize  = 12000
)

// links joins the exchanges of all hosts in a binary tree, in the order of the
// roster. Each passes the best that it has heard on to its other neighbours, so no
// link carries more than the budget however many hosts there are.
type links struct {
	self       messages.HostID
	neighbours []messages.HostID
	outbound   clausepool.Pool
	ticks      messages.Serial
}

// source returns a made-up worker number for a neighbour, counted down from the highest. The
// neighbour's clauses are kept under it, so that they are not relayed back.
func (l *links) source(host messages.HostID) messages.WorkerID {
	return ^messages.WorkerID(slices.Index(l.neighbours, host) + 1)
}

func (l *links) onRoster(out actor.Outbox, roster *messages.Roster) {
	place := slices.IndexFunc(roster.Hosts, func(h messages.Host) bool { return h.ID == l.self })
	if place < 0 {
		return
	}
	first := l.neighbours == nil
	l.neighbours = []messages.HostID{}
	for i, host := range roster.Hosts {
		child := i > 0 && (i-1)/2 == place
		parent := place > 0 && i == (place-1)/2
		if child || parent {
			l.neighbours = append(l.neighbours, host.ID)
		}
	}
	if first && place > 0 {
		out.Send(actor.Exchange(0), &messages.Relay{From: l.self, Ask: true})
	}
	l.nextRelay(out)
}

func (l *links) onTick(out actor.Outbox, tick *messages.Tick) {
	if tick.Serial != l.ticks {
		return
	}
	l.outbound.KeepBest(RelaySize)
	for _, host := range l.neighbours {
		relay, source := &messages.Relay{From: l.self}, l.source(host)
		for e, c := range l.outbound.All() {
			if e.Source != source {
				relay.Clauses = cnf.Batch(relay.Clauses).Append(e.Glue, c)
			}
		}
		if len(relay.Clauses) > 0 {
			out.Send(actor.Exchange(host), relay)
		}
	}
	l.outbound.Clear()
	l.nextRelay(out)
}

func (l *links) nextRelay(out actor.Outbox) {
	l.ticks++
	if len(l.neighbours) > 0 {
		out.After(relayEvery, &messages.Tick{Serial: l.ticks})
	}
}
