package cdcl

import "math"

// Techniques run at growing intervals of conflicts, each for a share of the ticks
// that the search has spent since its last turn.

// With Config.Eager the first intervals are at most this long.
const eagerInterval = 4

type schedule struct {
	count int64
	next  int64 // conflicts
}

// efforts holds the search's ticks at each technique's last turn.
type efforts struct {
	failed, vivify, eliminate, walk, sweep ticks
	simplifying                            ticks // all that was not search
}

func (s *Solver) startSchedules() {
	s.scheduleReduction()
	s.phases.nextReset = s.interval(rephasingInterval(0))
	s.probings.next = s.interval(probingInterval(0))
	if s.config.Simplified {
		s.eliminations.count = 1
	}
	s.eliminations.next = s.interval(eliminationInterval(s.eliminations.count))
}

func (s *Solver) searchTicks() ticks { return s.stats.Ticks - s.efforts.simplifying }

// allowance returns a share of the search's ticks since last, plus floor, and resets last.
func (s *Solver) allowance(last *ticks, share float64, floor ticks) ticks {
	now := s.searchTicks()
	allowed := ticks(share*float64(now-*last)) + floor
	*last = now
	return allowed
}

func (s *Solver) interval(conflicts float64) int64 {
	if s.config.Eager {
		return 1 + s.random.Int64N(eagerInterval+s.stats.Conflicts/16)
	}
	return int64(conflicts)
}

// logarithm is 1 at 1, and grows as the decimal logarithm.
func logarithm(n int64) float64 { return math.Log10(float64(n) + 9) }

// growth is n times a power of its logarithm.
func growth(n int64, power float64) float64 { return float64(n) * math.Pow(logarithm(n), power) }
