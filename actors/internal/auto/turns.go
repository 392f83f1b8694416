package auto

import (
	"github.com/magpie-sat/magpie/internal/engine"
)

// A turn lasts for the work so far divided by turnShare, up to longestTurn. Turns are long
// because each method pushes the data of the others out of the cache.
const (
	longestTurn engine.Ticks = 5_000_000
	turnShare   engine.Ticks = 16
)

type weights [methods]uint32

// turns decides which method runs next, so that over time each gets ticks in proportion to its
// weight (deficit scheduling).
type turns struct {
	weights weights
	owed    [methods]float64 // the ticks that each method should have had, less those that it had
	current method
	left    engine.Ticks // of the current turn
	total   engine.Ticks
}

func (t *turns) setWeights(w weights) {
	t.weights = w
	if w[t.current] == 0 {
		t.left = 0
	}
}

// next returns the method for the next slice. When a turn is over, the next goes to the
// method that is owed the most.
func (t *turns) next() method {
	if t.left > 0 {
		return t.current
	}
	best := methods
	for which := range methods {
		if t.weights[which] > 0 && (best == methods || t.owed[which] > t.owed[best]) {
			best = which
		}
	}
	t.current, t.left = best, min(t.total/turnShare, longestTurn)
	return best
}

// charge counts the ticks of a slice of the current method.
func (t *turns) charge(spent engine.Ticks) {
	t.total, t.left = t.total+spent, t.left-spent
	var sum uint32
	for _, weight := range t.weights {
		sum += weight
	}
	for which, weight := range t.weights {
		t.owed[which] += float64(spent) * float64(weight) / float64(sum)
	}
	t.owed[t.current] -= float64(spent)
}
