package exchange

import (
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/uplink"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/messages"
)

// A request for approval is given up once so many later ones were made.
const openRequests = 1024

// admission admits the clauses of other hosts to this host's part of the proof. The sending host may be lost
// before its steps arrive, and only the master's host knows. So a node asks there, once for all its workers.
type admission struct {
	link      *uplink.Link // nil without a proof
	loans     *proof.Loans
	origin    messages.Origin // of the host's first worker
	expiredAt time.Duration

	serial messages.Serial
	// open has the relays that wait for approval, without their clauses. An answer must count only once.
	open map[messages.Serial]messages.Relay
}

func newAdmission(link *uplink.Link, host messages.Host) admission {
	c := admission{link: link, origin: messages.Origin{Worker: host.First}, open: map[messages.Serial]messages.Relay{}}
	if link != nil {
		c.loans = link.Log.NewLoans()
	}
	return c
}

// onRelay returns those of a relay's clauses that may be admitted at once.
func (c *admission) onRelay(out actor.Outbox, m *messages.Relay) cnf.Batch {
	switch {
	case c.link == nil || len(m.Clauses) == 0:
		return m.Clauses
	case !c.link.Log.IsRemote():
		return cnf.Batch(m.Clauses).FilterClauses(c.loans.Borrow)
	}
	c.serial++
	c.open[c.serial] = messages.Relay{From: m.From, Welcome: m.Welcome}
	delete(c.open, c.serial-openRequests)
	out.Send(actor.Master, &messages.ImportRequest{Worker: c.origin.Worker, Exchange: true, Delivery: messages.Delivery{Serial: c.serial, Clauses: m.Clauses}})
	return nil
}

// onApproval returns the relay with the clauses that may now be admitted, or reports false.
func (c *admission) onApproval(m *messages.Delivery) (messages.Relay, bool) {
	relay, open := c.open[m.Serial]
	if !open || !m.Approved {
		return relay, false
	}
	delete(c.open, m.Serial)
	c.loans.BorrowApproved(m.Clauses)
	relay.Clauses = m.Clauses
	return relay, true
}

// beforeRelay sends the steps that this host's clauses rest on, and ends the loans that the workers have had time to use.
func (c *admission) beforeRelay(out actor.Outbox) {
	if c.link != nil && out.Now() >= c.expiredAt+actor.HeartbeatEvery {
		c.expiredAt = out.Now()
		c.loans.Expire()
	}
	c.link.Send(out, c.origin)
}
