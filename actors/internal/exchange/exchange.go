// Package exchange is the role that passes learned clauses between workers. Each host has one
// exchange, and the exchanges of different hosts relay their best clauses to each other.
package exchange

import (
	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/clausepool"
	"github.com/magpie-sat/magpie/actors/internal/uplink"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// storeSize bounds the words that a restarted worker gets back, and that a new host starts with.
// A lone worker needs them only after a failure, so it is not worth as much memory.
const storeSize, loneStoreSize = 1 << 18, 1 << 16

// exchange appends each new clause to one log, and a Delivery is the part of that log that its
// worker has not had. So a clause waits for nothing but the ends of two slices, and is not
// copied for each worker. A worker says in each Offer how far it has read, so a lost Delivery
// loses no clauses. It is the worker that chooses how many of them to import.
type exchange struct {
	config *runconfig.Config
	seen   clausepool.Seen
	store  clausepool.Pool // the best of the whole run, for restarted workers and new hosts
	log    clauseLog
	links  links
	proof  admission
}

// New returns the exchange of the config's host. The link is nil without a proof.
func New(config *runconfig.Config, link *uplink.Link) actor.Actor {
	return &exchange{config: config, links: links{self: config.Host.ID}, proof: newAdmission(link, config.Host)}
}

func (x *exchange) Receive(out actor.Outbox, m messages.Message) {
	switch m := m.(type) {
	case *messages.Offer:
		x.onOffer(out, m)
	case *messages.Roster:
		if x.config.Share {
			x.links.onRoster(out, m)
		}
	case *messages.Relay:
		x.onRelay(out, m)
	case *messages.Delivery:
		if relay, awaited := x.proof.onApproval(m); awaited {
			x.admitRelayed(relay.Clauses, &relay)
		}
	case *messages.Tick:
		x.proof.beforeRelay(out)
		x.links.onTick(out, m)
	}
}

// onOffer reads the log before it adds the worker's clauses, and so never gives those back.
func (x *exchange) onOffer(out actor.Outbox, m *messages.Offer) {
	news := x.log.since(m.Round)
	x.admit(m.Clauses, m.From.Worker)
	switch {
	case m.Restore:
		news = x.best()
	case len(news) > keptWords:
		news = clausepool.Best(keptWords, news)
	}
	out.Send(actor.Worker(m.From.Worker), &messages.Delivery{Incarnation: m.From.Incarnation, Serial: m.Serial, Round: x.log.end(), Clauses: news})
}

// onRelay takes clauses from another host. A host that has just joined asks for the best of the whole run.
func (x *exchange) onRelay(out actor.Outbox, m *messages.Relay) {
	x.admitRelayed(x.proof.onRelay(out, m), m)
	if m.Ask {
		out.Send(actor.Exchange(m.From), &messages.Relay{From: x.config.Host.ID, Clauses: x.best(), Welcome: true})
	}
}

func (x *exchange) admitRelayed(clauses cnf.Batch, m *messages.Relay) {
	x.admit(clauses, x.links.source(m.From))
	if m.Welcome {
		x.links.outbound.Clear() // The neighbours have these clauses already.
	}
}

// best returns those of the whole run, the very best first.
func (x *exchange) best() cnf.Batch {
	x.store.KeepBest(storeSize)
	return x.store.Sorted().Batch()
}

// admit keeps those of the clauses that have not been seen before.
func (x *exchange) admit(clauses cnf.Batch, source messages.WorkerID) {
	for glue, c := range clauses.All() {
		// A lone worker seldom learns a clause twice, so the filter would not be worth its memory.
		fresh := !x.config.HasPeers() || x.seen.Add(c)
		if !fresh {
			continue
		}
		x.store.Add(c, glue, source)
		if x.config.HasPeers() {
			x.log.add(glue, c)
		}
		if len(x.links.neighbours) > 0 {
			x.links.outbound.Add(c, glue, source)
		}
	}
	// Each pool may outgrow its size before it is cut back, so that this is seldom needed.
	size := storeSize
	if !x.config.HasPeers() {
		size = loneStoreSize
	}
	if x.store.Size() > size+size/4 {
		x.store.KeepBest(size)
	}
	if x.links.outbound.Size() > 2*clausepool.MaxBatch {
		x.links.outbound.KeepBest(clausepool.MaxBatch)
	}
}
