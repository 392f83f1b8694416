package membership

import (
	"math/rand/v2"
	"time"
)

// shortestPause is the time between two dials of an address that has only just fallen silent.
const shortestPause = 400 * time.Millisecond

// pace says how the pauses between dials grow: each is a fraction of the silence so far, up to a limit.
type pace struct {
	divisor time.Duration
	longest time.Duration
}

var (
	// prompt is for seeds and masters. A master that starts without --join waits to be dialled.
	prompt = pace{divisor: 120, longest: 2400 * time.Millisecond}
	// patient is for lost nodes. One that is restarted dials its own seeds, so only a partition needs this.
	patient = pace{divisor: 15, longest: 24 * time.Second}
)

// pause varies by a quarter either way, so that hosts which saw the same event do not dial together.
func (p pace) pause(silence time.Duration) time.Duration {
	mean := min(max(silence/p.divisor, shortestPause), p.longest)
	return mean*3/4 + rand.N(mean/2)
}

// backoff spaces out the attempts to reach an address.
type backoff struct {
	pace        pace
	since, next time.Time
	busy        bool
}

func newBackoff(now time.Time, p pace) backoff {
	return backoff{pace: p, since: now, next: now.Add(p.pause(0))}
}

// begin reports whether it is time for an attempt. If so, a call to end must follow.
func (b *backoff) begin(now time.Time) bool {
	if b.busy || now.Before(b.next) {
		return false
	}
	b.busy = true
	return true
}

func (b *backoff) end(now time.Time) {
	b.busy = false
	b.postpone(now)
}

func (b *backoff) postpone(now time.Time) { b.next = now.Add(b.pace.pause(now.Sub(b.since))) }

// hurry starts again from the shortest pause.
func (b *backoff) hurry(now time.Time) {
	b.since = now
	if soon := now.Add(b.pace.pause(0)); soon.Before(b.next) {
		b.next = soon
	}
}
