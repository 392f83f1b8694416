package actors

import (
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/messages"
)

// scribe carries one incarnation's steps to the master, in order and without gaps.
type scribe struct {
	steps       *proof.Steps // from acked on; nil without a proof
	acked, sent messages.Offset
	// needed is the end of the steps that the worker's refutations rest on.
	needed messages.Offset
	// waited is what had been sent at the last pulse. If that is not acknowledged by the
	// next, a chunk counts as lost, and one is sent at a time until an answer comes.
	waited  messages.Offset
	stalled bool
}

func (s *scribe) end() messages.Offset {
	if s.steps == nil {
		return 0
	}
	return s.acked + messages.Offset(len(s.steps.Bytes()))
}

// full makes the worker wait for a slow disk or network.
func (s *scribe) full() bool { return s.end()-s.acked >= proofWindow }

func (w *worker) sendProof(out outbox) {
	for s := &w.scribe; !s.stalled && s.sent < s.end(); {
		w.sendProofChunk(out)
	}
}

func (w *worker) sendProofChunk(out outbox) {
	s := &w.scribe
	first := s.sent
	s.sent = min(s.end(), first+proofChunk)
	w.send(out, toMaster, &messages.ProofChunk{From: w.origin, Offset: first, Steps: s.steps.Bytes()[first-s.acked : s.sent-s.acked]})
}

func (w *worker) repeatProof(out outbox) {
	s := &w.scribe
	if s.acked < s.waited {
		s.sent, s.stalled = s.acked, true
		w.sendProofChunk(out)
	}
	w.sendProof(out)
	s.waited = s.sent
}

func (w *worker) onProofAck(out outbox, m *messages.ProofAck) {
	s := &w.scribe
	if m.Incarnation != w.origin.Incarnation || m.Offset <= s.acked || m.Offset > s.end() {
		return
	}
	// The master may have dropped a report for want of these steps.
	w.books.due = w.books.due || s.stalled && s.acked < s.needed
	s.steps.Drop(int(m.Offset - s.acked))
	if s.acked, s.sent = m.Offset, max(s.sent, m.Offset); s.stalled {
		s.stalled, s.waited = false, 0
		w.sendProof(out)
	}
}
