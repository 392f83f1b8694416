package run

import (
	"sync"
	"sync/atomic"
)

// SaveRequests carries a caller's wish for a checkpoint to the actors. The zero value is ready for use.
type SaveRequests struct {
	create sync.Once
	wake   chan struct{}
	// open stays set until a save is tried, since the generation that took the request may end without one.
	open atomic.Bool
}

// Ask never blocks. Requests that wait for the same save count as one.
func (s *SaveRequests) Ask() {
	s.open.Store(true)
	select {
	case s.channel() <- struct{}{}:
	default:
	}
}

func (s *SaveRequests) channel() chan struct{} {
	s.create.Do(func() { s.wake = make(chan struct{}, 1) })
	return s.wake
}

// forGeneration returns the channel for the next run of the actors, which inherits a request that is still open.
func (s *SaveRequests) forGeneration() <-chan struct{} {
	if s == nil {
		return nil
	}
	if s.open.Load() {
		s.Ask()
	}
	return s.channel()
}

func (s *SaveRequests) served() {
	if s != nil {
		s.open.Store(false)
	}
}
