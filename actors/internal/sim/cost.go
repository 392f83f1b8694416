package sim

import (
	"time"

	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/messages"
)

// These were fitted to the times of the engines' phases on formulas from applications, with
// both cores of the machine in docs/performance.md busy.
const (
	searchTick = 17 * time.Nanosecond
	// Ticks leave out backtracking and the order of the variables, which grow with the trail.
	propagation   = 34 * time.Nanosecond
	rewritingTick = 27 * time.Nanosecond
	lookAheadTick = 15 * time.Nanosecond
)

// cost returns the time of a worker's slice. It goes by the phase in which the slice has ended,
// as slices are much shorter than phases.
func (w World) cost(before, after messages.Counters) time.Duration {
	ticks := time.Duration(after.Ticks - before.Ticks)
	if w.Tick > 0 {
		return ticks * w.Tick
	}
	switch after.Phase {
	case engine.LookAhead:
		return ticks * lookAheadTick
	case engine.Load, engine.Eliminate, engine.Subsume, engine.Sweep, engine.Congruence, engine.Gauss, engine.Count, engine.Symmetry, engine.Factor:
		return ticks * rewritingTick
	default:
		return ticks*searchTick + time.Duration(after.Propagations-before.Propagations)*propagation
	}
}
