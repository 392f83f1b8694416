package sim

import (
	"time"

	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// These were fitted to the times of one worker's phases on formulas from applications, on the
// machine in docs/performance.md.
const (
	searchTick = 14 * time.Nanosecond
	// Ticks leave out backtracking and the order of the variables, which grow with the trail.
	propagation = 36 * time.Nanosecond
	// Vivification and probing propagate too, but keep no order and analyse little.
	probingTick        = 12 * time.Nanosecond
	probingPropagation = 25 * time.Nanosecond
	// The same work takes a worker with peers so many percent longer, as measured with two.
	crowdingPercent = 8
)

// tickOf has the nanoseconds for the phases that propagate little.
var tickOf = map[engine.Phase]time.Duration{
	engine.Load: 24, engine.Substitute: 17, engine.Subsume: 18, engine.Eliminate: 19, engine.Congruence: 23, engine.Fraig: 20, engine.Sweep: 25,
	engine.Gauss: 25, engine.Count: 25, engine.Symmetry: 25, engine.Factor: 55, engine.Walk: 10, engine.LookAhead: 15,
}

// cost returns the time of a worker's slice. It goes by the phase in which the slice has ended,
// as slices are much shorter than phases.
func (w World) cost(before, after messages.Counters, config *runconfig.Config) time.Duration {
	ticks, propagations := time.Duration(after.Ticks-before.Ticks), time.Duration(after.Propagations-before.Propagations)
	if w.Tick > 0 {
		return ticks * w.Tick
	}
	cost := ticks*searchTick + propagations*propagation
	if tick, ok := tickOf[after.Phase]; ok {
		cost = ticks * tick
	} else if after.Phase == engine.Vivify || after.Phase == engine.Probe {
		cost = ticks*probingTick + propagations*probingPropagation
	}
	if config.HasPeers() {
		cost += cost * crowdingPercent / 100
	}
	return cost + cost*time.Duration(w.provingPercent(config.Proof))/100
}

func (w World) provingPercent(log *proof.Log) int {
	switch {
	case log == nil:
		return 0
	case log.Mode().Has(proof.Checked):
		return w.CheckingPercent
	default:
		return w.WritingPercent
	}
}
