package store

import "math"

// Whatever interrupts the search does so at growing intervals of conflicts, and then gets a
// share of the ticks that the search has spent meanwhile.

// With Config.Eager, the first intervals are at most so many conflicts.
const eagerInterval = 4

// Schedule says when something is due again.
type Schedule struct {
	Count int64 // of the turns so far
	Next  int64 // the conflict at which the next is due
}

// ScheduleAfter returns a schedule as it would stand after so many conflicts, with Next
// counted from now. It takes the length of the interval that follows each number of turns.
func ScheduleAfter(conflicts int64, interval func(turns int64) float64) Schedule {
	const mostTurns = 1 << 22
	var count, next int64
	for ; next <= conflicts && count < mostTurns; count++ {
		next += int64(interval(count))
	}
	return Schedule{count - 1, max(next-conflicts, 0)}
}

// Interval returns a length as it is, or a short random one if tests have set Config.Eager.
func (s *Store) Interval(length float64) int64 {
	if s.Config.Eager {
		return 1 + s.Random.Int64N(eagerInterval+s.Stats.Conflicts/16)
	}
	return int64(length)
}

// Effort is the budget of a technique. The zero value has had no turn.
type Effort struct {
	paidUpTo Ticks // of the search
}

// Available returns a share of the search's ticks since the last Take, plus a floor.
func (e *Effort) Available(s *Store, share float64, floor Ticks) Ticks {
	return Ticks(share*float64(s.SearchTicks()-e.paidUpTo)) + floor
}

// Covers reports whether the share has saved up the cost of a turn that cannot be divided. With Config.Eager it always has.
func (e *Effort) Covers(s *Store, share float64, perClause Ticks) bool {
	return s.Config.Eager || e.Available(s, share, 0) >= perClause*Ticks(s.Irredundant)
}

// Take is Available for a turn that really happens. What is not taken is saved up.
func (e *Effort) Take(s *Store, share float64, floor Ticks) Ticks {
	allowed := e.Available(s, share, floor)
	e.paidUpTo = s.SearchTicks()
	return allowed
}

// Logarithm is 1 at 1, and grows as the decimal logarithm.
func Logarithm(n int64) float64 { return math.Log10(float64(n) + 9) }

// Growth is n times a power of its logarithm.
func Growth(n int64, power float64) float64 { return float64(n) * math.Pow(Logarithm(n), power) }
