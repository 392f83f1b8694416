// Package exchange is the role that passes learned clauses between workers. Each host has one
// exchange, and the exchanges of different hosts relay their best clauses to each other.
package exchange

import (
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/clausepool"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// Sizes count the words of a cnf.Batch.
const (
	// A round closes at most every roundEvery. It holds all new units, and roundSize of other clauses.
	roundEvery = 5 * time.Millisecond
	roundSize  = 4000
	// A worker that falls further behind than keptRounds misses clauses.
	keptRounds = 256
	// storeSize bounds what a restarted worker gets back.
	storeSize = 1 << 18
)

// exchange works in rounds. In each it selects the best of the new clauses once for all
// workers, so what a worker imports does not grow with the number of its peers. A worker
// says in each Offer which round it needs next, so a lost Delivery loses no clauses.
type exchange struct {
	config *runconfig.Config
	seen   clausepool.Seen
	store  clausepool.Pool // the best of the whole run, for restarted workers and new hosts

	candidates clausepool.Pool // for the open round
	round      messages.Round  // the number of the open round
	openedAt   time.Duration
	rounds     [keptRounds]clausepool.Pool
	delivery   clausepool.Pool // scratch space

	links links
}

// New returns the exchange of the config's host.
func New(config *runconfig.Config) actor.Actor {
	return &exchange{config: config, links: links{self: config.Host.ID}}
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
	case *messages.Tick:
		x.links.onTick(out, m)
	}
}

func (x *exchange) onOffer(out actor.Outbox, m *messages.Offer) {
	x.admit(m.Clauses, m.From.Worker)
	if !x.candidates.Empty() && out.Now()-x.openedAt >= roundEvery {
		x.closeRound(roundSize)
		x.openedAt = out.Now()
	}
	reply := &messages.Delivery{Incarnation: m.From.Incarnation, Serial: m.Serial, Round: x.round}
	if m.Restore {
		x.store.KeepBest(storeSize)
		reply.Clauses = x.store.Sorted().Batch()
	} else {
		reply.Clauses = x.news(m.Round, m.From.Worker)
	}
	out.Send(actor.Worker(m.From.Worker), reply)
}

// onRelay takes clauses from another host. A host that has just joined asks for the best of
// the whole run, and passes all of the answer on to its workers at once.
func (x *exchange) onRelay(out actor.Outbox, m *messages.Relay) {
	x.admit(m.Clauses, x.links.source(m.From))
	if m.Welcome {
		x.closeRound(clausepool.MaxBatch)
		x.links.outbound.Clear() // The neighbours have these clauses already.
	}
	if m.Ask {
		x.delivery.Clear()
		x.delivery.AddBatch(x.store.Batch(), 0)
		x.delivery.KeepBest(clausepool.MaxBatch)
		out.Send(actor.Exchange(m.From), &messages.Relay{From: x.config.Host.ID, Clauses: x.delivery.Batch(), Welcome: true})
	}
}

// admit keeps those of the clauses that have not been seen before.
func (x *exchange) admit(clauses cnf.Batch, source messages.WorkerID) {
	for glue, c := range clauses.All() {
		fresh := x.seen.Add(c)
		if !fresh {
			continue
		}
		x.store.Add(c, glue, source)
		if x.config.HasPeers() {
			x.candidates.Add(c, glue, source)
		}
		if len(x.links.neighbours) > 0 {
			x.links.outbound.Add(c, glue, source)
		}
	}
	// Each pool may grow to twice its size before it is cut back, so that this is seldom needed.
	if x.store.Size() > 2*storeSize {
		x.store.KeepBest(storeSize)
	}
	for _, p := range [...]*clausepool.Pool{&x.candidates, &x.links.outbound} {
		if p.Size() > 2*clausepool.MaxBatch {
			p.KeepBest(clausepool.MaxBatch)
		}
	}
}

func (x *exchange) closeRound(size int) {
	x.candidates.KeepBest(min(size+x.candidates.UnitSize(), clausepool.MaxBatch))
	round := &x.rounds[x.round%keptRounds]
	round.Clear()
	for e, c := range x.candidates.All() {
		round.Add(c, e.Glue, e.Source)
	}
	x.candidates.Clear()
	x.round++
}

// news returns what the other workers gave from the given round on.
func (x *exchange) news(from messages.Round, worker messages.WorkerID) cnf.Batch {
	x.delivery.Clear()
	oldest := x.round - min(x.round, keptRounds)
	for round := max(from, oldest); round < x.round; round++ {
		for e, c := range x.rounds[round%keptRounds].All() {
			if e.Source != worker {
				x.delivery.Add(c, e.Glue, e.Source)
			}
		}
	}
	x.delivery.KeepBest(clausepool.MaxBatch)
	return x.delivery.Batch()
}
