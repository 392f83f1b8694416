package worker

import (
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/messages"
)

// statistics are the figures that a worker keeps beside those of its engines.
type statistics struct {
	failure    string      // what ended the previous incarnation
	meter      actor.Meter // counts the bytes that the worker sends
	thiefBytes int64
	steals     int64

	waited       time.Duration // without a slice to run, up to waitingSince
	waiting      bool
	waitingSince time.Duration
}

// afterFailure returns the statistics with which the next incarnation starts.
func (s statistics) afterFailure(failure string) statistics {
	s.failure, s.waiting = failure, false
	return s
}

// countWait adds the present wait, if there is one, to the total.
func (s *statistics) countWait(now time.Duration) {
	if s.waiting {
		s.waited += now - s.waitingSince
	}
	s.waitingSince = now
}

func (s *statistics) setWaiting(now time.Duration, waiting bool) {
	s.countWait(now)
	s.waiting = waiting
}

// with returns the engines' counters together with the worker's.
func (s *statistics) with(engines engine.Stats) messages.Counters {
	engines.BytesSent, engines.Waited, engines.Steals = s.meter.Bytes+s.thiefBytes, s.waited, s.steals
	return messages.Counters(engines)
}

func (s *statistics) summary(origin messages.Origin, engines engine.Stats) messages.Summary {
	return messages.Summary{From: origin, Counters: s.with(engines), Failure: s.failure}
}
