package auto

// A formula that keeps losing variables is one that CDCL is taking apart. Those that suit look-ahead
// lose some to the first eliminations, and then no more.

// leastShrinkage is the share of the variables that must have gone in the latter half or so of CDCL's time.
const leastShrinkage = 0.05

// shrinking follows the fewest variables that any worker has had left.
type shrinking struct {
	fewest int64
	// These are what fewest was at the last two times that CDCL's ticks had grown by half.
	earlier, recent int64
	recentAt        float64
}

func (s *shrinking) observe(left int64, ticks float64) {
	if left > 0 && (s.fewest == 0 || left < s.fewest) {
		s.fewest = left
	}
	if ticks > 1.5*s.recentAt {
		s.earlier, s.recent, s.recentAt = s.recent, s.fewest, ticks
	}
}

func (s *shrinking) fast() bool { return float64(s.fewest) < (1-leastShrinkage)*float64(s.earlier) }
