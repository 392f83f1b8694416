package worker

import (
	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/uplink"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/messages"
)

// prover is one incarnation's part in the proof. Without a proof its fields are nil, and its methods change nothing.
type prover struct {
	origin   messages.Origin
	link     *uplink.Link
	recorder *proof.Recorder
	defined  int // The recorder has so many of the master's definitions.
}

func newProver(link *uplink.Link, origin messages.Origin) prover {
	p := prover{origin: origin, link: link}
	if link != nil {
		p.recorder = link.Log.NewRecorder()
	}
	return p
}

// flush passes all steps on, and returns where they end in the link.
func (p *prover) flush(out actor.Outbox) messages.Offset {
	if p.recorder != nil {
		p.recorder.Flush()
	}
	return p.link.Send(out, p.origin)
}

func (p *prover) onHeartbeat(out actor.Outbox) {
	if p.recorder != nil {
		p.recorder.Expire()
	}
	p.link.Resend(out, p.origin)
}

// share returns those of the clauses that others may now rest on.
func (p *prover) share(clauses cnf.Batch) cnf.Batch {
	if p.recorder == nil || len(clauses) == 0 {
		return clauses
	}
	return p.recorder.Share(clauses)
}

// accept returns those of a delivery's clauses that the engine may rest on.
func (p *prover) accept(m *messages.Delivery) cnf.Batch {
	if p.recorder == nil {
		return m.Clauses
	}
	if m.Approved {
		p.recorder.BorrowApproved(m.Clauses)
	}
	return cnf.Batch(m.Clauses).FilterClauses(p.recorder.Import)
}

// define takes in the definitions that are new.
func (p *prover) define(definitions cnf.Definitions) {
	for ; p.recorder != nil && p.defined < len(definitions); p.defined++ {
		p.recorder.ImportDefinition(definitions[p.defined].Defining((cnf.FirstInvented + cnf.Var(p.defined)).Pos()))
	}
}

// bequeath is for the simplifier, whose clauses the next generation starts from.
func (p *prover) bequeath() {
	if p.recorder != nil {
		p.recorder.Bequeath()
	}
}

func (p *prover) close() {
	if p.recorder != nil {
		p.recorder.Close()
	}
}
