package actors

import "time"

// strikes decide when a worker that keeps failing is retired.
//
// Each failure is a strike. An incarnation that outlives the probation wipes out
// the strikes before it, and doubles the probation. So rare faults are forgiven
// for weeks, yet failures at any steady pace end in retirement.
type strikes struct {
	count   int
	pardons uint // how often the strikes were wiped out
	bornAt  time.Duration
}

// add counts the failures since the last call, and reports whether they are too many.
func (s *strikes) add(failures int, now time.Duration) (out bool) {
	if (now-s.bornAt)>>s.pardons >= firstProbation {
		s.count = 0
		s.pardons++
	}
	s.count += failures
	s.bornAt = now
	return s.count >= maxStrikes
}
