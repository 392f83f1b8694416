package worker

import (
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/clausepool"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// offerTimeout is how long an Offer may go without its Delivery before it counts as lost.
const offerTimeout = time.Second

// sharer is a worker's side of clause sharing. The worker pulls: each Offer gets one Delivery,
// and the next Offer waits for that. So neither mailbox fills, however slow its owner is.
type sharer struct {
	config *runconfig.Config
	origin messages.Origin
	proof  *prover

	unsent cnf.Batch
	round  messages.Round // how far the worker has read the exchange's log
	intake intake
	// restore says that the engine replaces an earlier one, and so should get the best clauses
	// of the whole run.
	restore bool

	serial   messages.Serial // of the latest offer
	open     bool            // that offer awaits its delivery
	openedAt time.Duration
}

// collect copies an engine's exports for the next offer. If there are too many, it keeps the best.
func (s *sharer) collect(exports cnf.Batch) {
	if len(s.unsent)+len(exports) <= clausepool.MaxBatch {
		s.unsent = append(s.unsent, exports...)
		return
	}
	s.unsent = clausepool.Best(clausepool.MaxBatch, s.unsent, exports)
}

// due reports whether to make an offer. A worker without peers has nothing to pull, so it makes
// one only to store its clauses for a restart, or to get them back.
func (s *sharer) due(now time.Duration) bool {
	if !s.config.Share || s.open && now-s.openedAt < offerTimeout {
		return false
	}
	return s.config.HasPeers() || s.restore || len(s.unsent) > 0
}

func (s *sharer) offerIfDue(out actor.Outbox) {
	if !s.due(out.Now()) {
		return
	}
	s.unsent = s.proof.share(s.unsent)
	if s.config.Lockstep && len(s.unsent) > 0 {
		s.proof.flush(out)
	}
	s.serial++
	offer := &messages.Offer{From: s.origin, Serial: s.serial, Clauses: s.unsent, Round: s.round, Restore: s.restore}
	s.unsent, s.open, s.openedAt = nil, true, out.Now()
	out.Send(actor.Exchange(s.config.Host.ID), offer)
}

// onDelivery imports the clauses into the engine, which may be nil. In lockstep, a worker
// has a log of its own for the proof. So they first go to the master, which sends back those that the proof has.
func (s *sharer) onDelivery(out actor.Outbox, m *messages.Delivery, into engine.Engine) {
	awaited := m.Incarnation == s.origin.Incarnation && s.open && m.Serial == s.serial
	if !awaited || into == nil {
		return
	}
	taken := *m
	if !m.Approved && !s.restore {
		taken.Clauses = s.intake.choose(m.Clauses, into.Stats().Conflicts)
	}
	if len(taken.Clauses) > 0 && s.config.Lockstep && s.config.Proof != nil && !m.Approved {
		out.Send(actor.Master, &messages.ImportRequest{Worker: s.origin.Worker, Delivery: taken})
		return
	}
	s.open, s.restore, s.round = false, false, m.Round
	if accepted := s.proof.accept(&taken); len(accepted) > 0 {
		into.Import(accepted)
	}
}
