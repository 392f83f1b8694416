package master

import (
	"time"
)

const (
	// MaxFailures is the count of failures at which a worker is retired.
	MaxFailures = 10
	// firstGracePeriod is how long an incarnation must live for the first reset of that count.
	firstGracePeriod = time.Minute
)

// failureCount decides when a worker that keeps failing is retired.
//
// An incarnation that lives for the grace period resets the count, and doubles the period. So
// rare faults are forgiven for weeks, yet failures at any steady pace end in retirement.
type failureCount struct {
	count     int
	resets    uint
	startedAt time.Duration // when the latest incarnation was first heard from
}

// add counts the failures since the last call.
func (f *failureCount) add(failures int, now time.Duration) {
	if (now-f.startedAt)>>f.resets >= firstGracePeriod {
		f.count = 0
		f.resets++
	}
	f.count += failures
	f.startedAt = now
}

func (f *failureCount) tooMany() bool { return f.count >= MaxFailures }
