package actors

import (
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// exchange passes learned clauses between workers. It selects the best once a
// round for all of them, so what a worker imports does not grow with its peers.
// Each worker keeps its own place in the rounds, so a lost Delivery loses nothing.
type exchange struct {
	config *Config
	seen   seen
	store  pool // the best of the whole run, for restarted workers

	candidates pool
	round      messages.Round // the one that candidates will become
	openedAt   time.Duration
	rounds     [keptRounds]pool
	delivery   pool // scratch

	links links
}

func newExchange(config *Config) *exchange { return &exchange{config: config} }

func (x *exchange) Receive(out outbox, m messages.Message) {
	switch m := m.(type) {
	case *messages.Offer:
		x.onOffer(out, m)
	case *messages.Roster:
		x.onRoster(out, m)
	case *messages.Relay:
		x.onRelay(out, m)
	case *messages.Tick:
		x.onTick(out, m)
	}
}

func (x *exchange) onOffer(out outbox, m *messages.Offer) {
	x.admit(m.Clauses, m.From.Worker)
	if len(x.candidates.entries) > 0 && out.Now()-x.openedAt >= roundEvery {
		x.closeRound(roundSize)
		x.openedAt = out.Now()
	}
	reply := &messages.Delivery{Incarnation: m.From.Incarnation, Serial: m.Serial, Round: x.round}
	if m.Restore {
		x.store.keepBest(storeSize)
		reply.Clauses = x.store.sorted().batch()
	} else {
		reply.Clauses = x.news(m.Round, m.From.Worker)
	}
	out.Send(toWorker(m.From.Worker), reply)
}

func (x *exchange) admit(clauses cnf.Batch, source messages.WorkerID) {
	for glue, c := range clauses.All() {
		if !x.seen.add(c) {
			continue
		}
		x.store.add(c, glue, source)
		if x.config.hasPeers() {
			x.candidates.add(c, glue, source)
		}
		if len(x.links.neighbours) > 0 {
			x.links.outbound.add(c, glue, source)
		}
	}
	// The slack makes sorting rare.
	if x.store.size() > 2*storeSize {
		x.store.keepBest(storeSize)
	}
	for _, p := range [...]*pool{&x.candidates, &x.links.outbound} {
		if p.size() > 2*batchSize {
			p.keepBest(batchSize)
		}
	}
}

func (x *exchange) closeRound(size int) {
	x.candidates.keepBest(min(size+x.candidates.unitSize(), batchSize))
	round := &x.rounds[x.round%keptRounds]
	round.clear()
	for e, c := range x.candidates.all() {
		round.add(c, e.glue, e.source)
	}
	x.candidates.clear()
	x.round++
}

// news returns what the other workers gave from the given round on.
func (x *exchange) news(from messages.Round, worker messages.WorkerID) cnf.Batch {
	x.delivery.clear()
	oldest := x.round - min(x.round, keptRounds)
	for round := max(from, oldest); round < x.round; round++ {
		for e, c := range x.rounds[round%keptRounds].all() {
			if e.source != worker {
				x.delivery.add(c, e.glue, e.source)
			}
		}
	}
	x.delivery.keepBest(batchSize)
	return x.delivery.batch()
}
