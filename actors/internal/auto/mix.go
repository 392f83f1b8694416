package auto

import (
	"math"

	"github.com/magpie-sat/magpie/messages"
)

// WholeWorker is the sum of the weights in the messages.Mix of a worker that is fully used.
const WholeWorker = 64

// MixOf returns the part of the shares that falls to the i-th of so many workers. It lays the
// methods end to end over the workers: CDCL first, then local search, then the cubes. So most
// workers run only one method, and keep its data in their caches.
func (s Shares) MixOf(i, workers int, holdsCubes bool) messages.Mix {
	cubesStart := workers*WholeWorker - weightOf(s.Cubes)
	walkingStart := cubesStart - weightOf(s.Walking)
	// before returns how much of this worker lies before a position.
	before := func(position int) uint32 { return uint32(min(max(position-i*WholeWorker, 0), WholeWorker)) }
	mix := messages.Mix{
		Learning: before(walkingStart),
		Walking:  before(cubesStart) - before(walkingStart),
		Cubes:    WholeWorker - before(cubesStart),
		Hybrid:   s.Hybrid,
	}
	mix.Steals = mix.Cubes > 0
	if !mix.Steals && holdsCubes {
		// The worker takes no new cubes, but finishes those that it holds as fast as any other would.
		mix.Cubes = uint32(min(weightOf(s.Cubes), WholeWorker))
	}
	return mix
}

func weightOf(workers float64) int { return int(math.Round(workers * WholeWorker)) }
