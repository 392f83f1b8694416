package host

import (
	"slices"
	"sync"

	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

const loopbackSize = 1024

// sessions routes the messages for actors. A node has a session for each group of workers of each run.
type sessions struct {
	mutex    sync.Mutex
	attached []attachment // is never changed in place

	// loopback carries the messages between two groups of this host. It has its own goroutine, because an
	// exchange runs on that of its sender, and two of them would otherwise call into each other.
	loopback   chan *messages.Envelope
	stop, done chan struct{}
}

type attachment struct {
	run     messages.RunID
	session runconfig.Session
}

func newSessions() *sessions {
	s := &sessions{loopback: make(chan *messages.Envelope, loopbackSize), stop: make(chan struct{}), done: make(chan struct{})}
	go func() {
		defer close(s.done)
		for {
			select {
			case envelope := <-s.loopback:
				s.deliver(envelope)
			case <-s.stop:
				return
			}
		}
	}()
	return s
}

func (s *sessions) attach(run messages.RunID, session runconfig.Session) (detach func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.attached = append(slices.Clip(s.attached), attachment{run, session})
	return func() {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.attached = slices.DeleteFunc(slices.Clone(s.attached), func(a attachment) bool { return a.session == session })
	}
}

// deliver offers the envelope to each session of its run, as only that knows whether it has the actor.
func (s *sessions) deliver(envelope *messages.Envelope) {
	s.mutex.Lock()
	attached := s.attached
	s.mutex.Unlock()
	for _, a := range attached {
		if a.run == envelope.Run {
			a.session.Deliver(envelope)
		}
	}
}

func (s *sessions) loopBack(envelope *messages.Envelope) {
	select {
	case s.loopback <- envelope:
	default:
	}
}

func (s *sessions) close() {
	close(s.stop)
	<-s.done
}
