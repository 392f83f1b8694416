package worker

import (
	"github.com/magpie-sat/magpie/actors/internal/auto"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// The first measurement comes after slicesToFirstMeasurement. Each later one comes when the work
// has grown by one part in measurementGrowth, or by maxMeasurementTicks if that is less.
const (
	slicesToFirstMeasurement = 8
	measurementGrowth        = 3
	maxMeasurementTicks      = 50_000_000
)

// methodMix is a worker's side of a strategy that mixes methods. It follows the mix that the
// master has ordered, and measures the progress of the methods at growing intervals. Under any
// other strategy, it answers as for a worker that only searches cubes.
type methodMix struct {
	config *runconfig.Config
	work   *work

	ordered  messages.Mix
	progress *messages.MethodProgress // the latest measurement; nil before the first
	nextAt   engine.Ticks             // when the next one is due
}

// current returns the ordered mix, without the cubes while the worker has none.
func (m *methodMix) current() messages.Mix {
	mix := m.ordered
	if !m.work.busy {
		mix.Cubes = 0
	}
	return mix
}

// hasWork reports whether there is anything for the engine to search.
func (m *methodMix) hasWork() bool {
	if !m.config.Strategy.Mixes {
		return m.work.busy
	}
	mix := m.current()
	return !m.work.formulaRefuted && !m.awaitsMaster() && (mix.Learning > 0 || mix.Cubes > 0 || mix.Walking > 0)
}

// awaitsMaster reports whether a worker without peers should pause: until the master has
// answered its latest measurement, and when its cubes are done. Its search then depends on its
// seed alone, and not on the moment at which orders arrive.
func (m *methodMix) awaitsMaster() bool {
	unanswered := m.progress != nil && m.ordered.Progress != m.progress.Serial
	outOfCubes := m.ordered.Cubes > 0 && !m.work.busy
	return !m.config.HasPeers() && (unanswered || outOfCubes)
}

// takesCubes reports whether the worker should steal a cube when it has none.
func (m *methodMix) takesCubes() bool { return !m.config.Strategy.Mixes || m.ordered.Steals }

// mostlyCubes reports whether the worker spends most of its time on cubes.
func (m *methodMix) mostlyCubes() bool {
	return !m.config.Strategy.Mixes || m.ordered.Cubes > auto.WholeWorker/2
}

// measureIfDue takes the next measurement once it is due, and reports whether it has.
func (m *methodMix) measureIfDue(r *engineRunner) bool {
	ticks := r.totals().Ticks
	if r.mixer == nil || ticks < max(m.nextAt, m.config.SliceTicks()*slicesToFirstMeasurement) {
		return false
	}
	m.nextAt = ticks + min(ticks/measurementGrowth, maxMeasurementTicks)
	progress := r.mixer.TakeProgress()
	progress.Serial = 1
	if m.progress != nil {
		progress.Serial = m.progress.Serial + 1
	}
	m.progress = &progress
	return true
}
