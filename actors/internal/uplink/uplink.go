// Package uplink joins a host's actors to the proof. On the master's host they write to it directly. On a node
// their steps form one stream, so that they can share clauses without the master, and whichever actor needs to sends it on.
package uplink

import (
	"sync"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// Sizes are in bytes.
const (
	// Batch is how many unsent steps make a worker send them. It also sends them before
	// any message that rests on them.
	Batch = 64 << 10
	// Window is how many unacknowledged steps, for each worker, make the workers pause.
	Window = 4 << 20
	// chunk is the most that one message carries.
	chunk = 512 << 10
)

// Link is safe for concurrent use. The nil Link is that of a run without a proof, and its methods do nothing.
type Link struct {
	Log    *proof.Log
	stream *stream // nil on the master's host
}

// stream carries a remote log to the master, in order and without gaps. It is a sliding window that
// goes back to the first unacknowledged byte after a loss.
type stream struct {
	sync.Mutex
	window      messages.Offset
	bytes       []byte // from acked on; messages share them, so they are never overwritten
	acked, sent messages.Offset
	// What had been sent at one check counts as lost if it is not acknowledged by the next.
	checkedAt   time.Duration
	sentAtCheck messages.Offset
	// stalled says that a chunk was lost. Until the master answers, each check sends only
	// that chunk, so as not to flood a network that is down.
	stalled bool
}

// OfHost returns the link of the config's host.
func OfHost(config *runconfig.Config) *Link {
	switch {
	case config.Proof == nil:
		return nil
	case config.Host.ID == 0:
		return &Link{Log: config.Proof}
	default:
		return newRemote(config.Proof, config.Workers)
	}
}

// OfWorker returns the host's link, or in lockstep a new one. Only messages then decide the order of the steps.
func (l *Link) OfWorker(config *runconfig.Config) *Link {
	if l != nil && config.Lockstep {
		return newRemote(config.Proof, 1)
	}
	return l
}

func newRemote(log *proof.Log, workers int) *Link {
	s := &stream{window: Window * messages.Offset(max(workers, 1))}
	return &Link{Log: log.Remote(s), stream: s}
}

func (s *stream) Write(frame []byte) (int, error) {
	s.Lock()
	defer s.Unlock()
	// Acknowledgements cut bytes off the front, so the buffer is often short and full. Append would then grow it only a little each time.
	if cap(s.bytes)-len(s.bytes) < len(frame) {
		s.bytes = append(make([]byte, 0, 2*len(s.bytes)+len(frame)+Batch), s.bytes...)
	}
	s.bytes = append(s.bytes, frame...)
	return len(frame), nil
}

// with runs a step on the stream, if there is one.
func (l *Link) with(step func(*stream)) {
	if l != nil && l.stream != nil {
		l.stream.Lock()
		defer l.stream.Unlock()
		step(l.stream)
	}
}

func (s *stream) end() messages.Offset { return s.acked + messages.Offset(len(s.bytes)) }

// End returns the offset after the last step of a remote log, and otherwise 0.
func (l *Link) End() (end messages.Offset) {
	l.with(func(s *stream) { end = s.end() })
	return end
}

// Full reports whether the workers must wait for a slow network or master.
func (l *Link) Full() (full bool) {
	l.with(func(s *stream) { full = s.end()-s.acked >= s.window })
	return full
}

// Send sends all steps that are not sent yet, and returns their End. The master will answer the given worker.
func (l *Link) Send(out actor.Outbox, from messages.Origin) (end messages.Offset) {
	l.with(func(s *stream) {
		s.sendAll(out, from)
		end = s.end()
	})
	return end
}

// SendIfLong is Send, once a Batch waits.
func (l *Link) SendIfLong(out actor.Outbox, from messages.Origin) {
	l.with(func(s *stream) {
		if s.end()-s.sent >= Batch {
			s.sendAll(out, from)
		}
	})
}

// Hurry has the next Send go out even if earlier steps seem lost.
func (l *Link) Hurry() { l.with(func(s *stream) { s.stalled = false }) }

// Resend is for each worker's heartbeat.
func (l *Link) Resend(out actor.Outbox, from messages.Origin) {
	l.with(func(s *stream) {
		if out.Now() < s.checkedAt+actor.HeartbeatEvery {
			return
		}
		if s.acked < s.sentAtCheck {
			s.sent, s.stalled = s.acked, true
			s.sendChunk(out, from)
		}
		s.sendAll(out, from)
		s.checkedAt, s.sentAtCheck = out.Now(), s.sent
	})
}

// OnAck frees the steps that have arrived.
func (l *Link) OnAck(out actor.Outbox, from messages.Origin, m *messages.ProofAck) {
	l.with(func(s *stream) {
		if m.Offset <= s.acked || m.Offset > s.end() {
			return
		}
		s.bytes, s.acked, s.sent = s.bytes[m.Offset-s.acked:], m.Offset, max(s.sent, m.Offset)
		if s.stalled {
			s.stalled, s.sentAtCheck = false, 0
			s.sendAll(out, from)
		}
	})
}

func (s *stream) sendAll(out actor.Outbox, from messages.Origin) {
	for !s.stalled && s.sent < s.end() {
		s.sendChunk(out, from)
	}
}

func (s *stream) sendChunk(out actor.Outbox, from messages.Origin) {
	first := s.sent
	s.sent = min(s.end(), first+chunk)
	out.Send(actor.Master, &messages.ProofChunk{From: from, Offset: first, Steps: s.bytes[first-s.acked : s.sent-s.acked]})
}
