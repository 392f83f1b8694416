package worker

import (
	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// Sizes are in bytes.
const (
	// ProofBatch is how many unsent steps make a worker send them. It also sends them before
	// any message that rests on them.
	ProofBatch = 64 << 10
	// ProofWindow is how many unacknowledged steps make a worker pause.
	ProofWindow = 4 << 20
	// proofChunk is the most that one message carries.
	proofChunk = 512 << 10
)

// proofSender carries one incarnation's steps of the proof to the master, in order and without
// gaps. It is a sliding window that goes back to the first unacknowledged byte after a loss.
type proofSender struct {
	origin      messages.Origin
	steps       *proof.Steps // holds the bytes from acked on; nil without a proof
	acked, sent messages.Offset
	// needed is the end of the steps that the worker's refutations rest on.
	needed messages.Offset
	// sentAtHeartbeat is how much had been sent at the last heartbeat. If that is not
	// acknowledged by the next one, a chunk counts as lost.
	sentAtHeartbeat messages.Offset
	// stalled says that a chunk was lost. Until the master answers, each heartbeat sends only
	// that chunk, so as not to flood a network that is down.
	stalled bool
}

func newProofSender(config *runconfig.Config, origin messages.Origin) proofSender {
	s := proofSender{origin: origin}
	if config.Proving {
		s.steps = proof.NewSteps(config.Formula)
	}
	return s
}

// end returns the offset after the last step that the engine has written.
func (s *proofSender) end() messages.Offset {
	if s.steps == nil {
		return 0
	}
	return s.acked + messages.Offset(len(s.steps.Bytes()))
}

// full reports whether the worker must wait for a slow disk or network.
func (s *proofSender) full() bool { return s.end()-s.acked >= ProofWindow }

// flush sends all steps that are not sent yet.
func (s *proofSender) flush(out actor.Outbox) {
	for !s.stalled && s.sent < s.end() {
		s.sendChunk(out)
	}
}

func (s *proofSender) flushIfLong(out actor.Outbox) {
	if s.end()-s.sent >= ProofBatch {
		s.flush(out)
	}
}

func (s *proofSender) sendChunk(out actor.Outbox) {
	first := s.sent
	s.sent = min(s.end(), first+proofChunk)
	out.Send(actor.Master, &messages.ProofChunk{From: s.origin, Offset: first, Steps: s.steps.Bytes()[first-s.acked : s.sent-s.acked]})
}

// resend is the sender's part of a heartbeat.
func (s *proofSender) resend(out actor.Outbox) {
	if s.acked < s.sentAtHeartbeat {
		s.sent, s.stalled = s.acked, true
		s.sendChunk(out)
	}
	s.flush(out)
	s.sentAtHeartbeat = s.sent
}

// onAck frees the steps that have arrived. It reports whether the master may have dropped a
// report because steps that it rested on were lost.
func (s *proofSender) onAck(out actor.Outbox, m *messages.ProofAck) (reportAgain bool) {
	if m.Incarnation != s.origin.Incarnation || m.Offset <= s.acked || m.Offset > s.end() {
		return false
	}
	reportAgain = s.stalled && s.acked < s.needed
	s.steps.Drop(int(m.Offset - s.acked))
	s.acked, s.sent = m.Offset, max(s.sent, m.Offset)
	if s.stalled {
		s.stalled, s.sentAtHeartbeat = false, 0
		s.flush(out)
	}
	return reportAgain
}
