package actors

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/messages"
)

// The master merges the workers' steps into the one proof. Nothing may rest on a step
// that is not in it yet, since its author may be lost for good. So a refutation waits
// for its steps, and a worker imports only the clauses that the master has lent it.

// inlet is how far the steps of a worker's latest incarnation have come.
type inlet struct {
	proof.Inlet
	incarnation messages.Incarnation
	offset      messages.Offset
}

func (m *master) onProofChunk(out outbox, chunk *messages.ProofChunk) {
	w := m.member(chunk.From.Worker)
	if w == nil || m.config.Proof == nil || chunk.From.Incarnation < w.inlet.incarnation {
		return
	}
	in := &w.inlet
	if chunk.From.Incarnation > in.incarnation {
		*in = inlet{incarnation: chunk.From.Incarnation}
	}
	if had := in.offset - chunk.Offset; chunk.Offset <= in.offset && had < messages.Offset(len(chunk.Steps)) {
		if err := m.config.Proof.Merge(&in.Inlet, chunk.Steps[had:]); err != nil {
			m.config.Log.WithField("worker", w.id()).Warnf("a worker is retired: %v", err)
			*in = inlet{incarnation: ^messages.Incarnation(0)}
			m.release(out, w)
			return
		}
		in.offset += messages.Offset(len(chunk.Steps)) - had
	}
	m.send(out, toWorker(w.id()), &messages.ProofAck{Incarnation: in.incarnation, Offset: in.offset})
}

// proved reports whether the proof has the steps behind a report's refutations.
func (m *master) proved(w *member, report *messages.Report) bool {
	return m.config.Proof == nil || len(report.Refuted) == 0 ||
		report.From.Incarnation == w.inlet.incarnation && report.Needs <= w.inlet.offset
}

func (m *master) onBorrow(out outbox, borrow *messages.Borrow) {
	if w := m.member(borrow.Worker); w != nil && m.config.Proof != nil && !m.decided {
		loan := borrow.Delivery
		loan.Clauses, loan.Lent = only(loan.Clauses, m.config.Proof.Lend), true
		m.send(out, toWorker(w.id()), &loan)
	}
}

// define numbers new variables, which the proof introduces by extension (Tseitin).
func (m *master) define(conjunctions []cnf.Cube) {
	for _, conjunction := range conjunctions {
		if m.config.Proof != nil {
			for _, c := range conjunction.Defining((cnf.FirstInvented + cnf.Var(len(m.definitions))).Pos()) {
				m.config.Proof.Add(c)
			}
		}
		m.definitions = append(m.definitions, conjunction)
	}
}

// markProof ties a checkpoint to the proof as it stands, and drops the clauses that are not in it.
func (m *master) markProof(checkpoint *messages.Checkpoint) {
	if p := m.config.Proof; p != nil {
		mark, _ := p.Flush() // Err keeps it.
		checkpoint.Proof = &messages.ProofMark{Length: mark.Length, Checksum: mark.Checksum, Naming: m.config.original().Naming()}
		checkpoint.Clauses = only(checkpoint.Clauses, p.Has)
	}
}

func (m *master) proofFailure() error {
	if m.config.Proof == nil {
		return nil
	}
	return m.config.Proof.Err()
}

func only(clauses cnf.Batch, keep func(cnf.Clause) bool) cnf.Batch {
	kept := make(cnf.Batch, 0, len(clauses))
	for glue, c := range clauses.All() {
		if keep(c) {
			kept = kept.Append(glue, c)
		}
	}
	return kept
}
