package master

import (
	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/digest"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/messages"
)

// prover is the master's part in the proof. It has steps of its own, for the ledger and the definitions, and
// merges those of the nodes. Without a proof its fields are nil, and its methods change nothing.
type prover struct {
	log      *proof.Log
	recorder *proof.Recorder
	saved    cnf.Batch // the clauses that it holds for the latest checkpoint
}

func newProver(log *proof.Log) *prover {
	if log == nil {
		return &prover{}
	}
	return &prover{log: log, recorder: log.NewRecorder()}
}

// approve sends back those clauses of the request that are in the proof just now. The asker
// then counts as a holder of each, so none is deleted from the proof while it is in use there.
func (p *prover) approve(out actor.Outbox, w *member, request *messages.ImportRequest) {
	if p.log == nil {
		return
	}
	delivery, to := request.Delivery, actor.Worker(w.id())
	delivery.Clauses, delivery.Approved = cnf.Batch(delivery.Clauses).FilterClauses(p.log.Approve), true
	if request.Exchange {
		to = actor.Exchange(w.host.ID)
	}
	out.Send(to, &delivery)
}

// borrow holds the lemma of a refuted cube, and reports false if the proof lacks it. A call to giveBack must follow.
func (p *prover) borrow(cube cnf.Cube) bool {
	return p.log == nil || p.recorder.Import(cube.Negation())
}

func (p *prover) giveBack(cube cnf.Cube) {
	if p.log != nil {
		p.recorder.Delete(cube.Negation())
	}
}

// refuted reports whether the proof has the empty clause. A checker may come to that before its engine does, and then takes no more steps.
func (p *prover) refuted() bool { return p.log != nil && p.log.Refuted() }

// define introduces a variable by Tseitin's extension rule.
func (p *prover) define(clauses []cnf.Clause) {
	if p.log != nil {
		p.recorder.Define(clauses)
		p.recorder.ShareAll(clauses)
	}
}

// allowsDefinitions reports whether new variables may be defined.
func (p *prover) allowsDefinitions() bool {
	return p.log == nil || !p.log.Mode().Has(proof.NoNewVariables)
}

func (p *prover) onTick() {
	if p.log != nil {
		p.recorder.Expire()
	}
}

// mark ties a checkpoint to the proof as it stands, and drops the clauses that are not in it. It
// holds the others, so that no worker deletes one before the mark, or before the next generation.
func (p *prover) mark(checkpoint *messages.Checkpoint, input *cnf.Formula) {
	if p.log == nil {
		return
	}
	checkpoint.Clauses = cnf.Batch(checkpoint.Clauses).FilterClauses(p.recorder.Import)
	for c := range p.saved.Clauses() {
		p.recorder.Delete(c)
	}
	p.saved = checkpoint.Clauses
	p.recorder.Flush()
	mark, _ := p.log.Flush() // The log keeps the error, and err returns it.
	checkpoint.Proof = &messages.ProofMark{
		Length: mark.Length, Checksum: mark.Checksum, Naming: digest.OfNames(input),
		Spooled: p.log.Mode().Has(proof.Spooled), Checked: p.log.Mode().Has(proof.Checked),
	}
}

// err returns the error, if any, that checking or writing the proof has met.
func (p *prover) err() error {
	if p.log == nil {
		return nil
	}
	return p.log.Err()
}

func (p *prover) close() {
	if p.log != nil {
		p.recorder.Flush()
		p.recorder.Close()
	}
}
