package actors

import (
	"github.com/magpie-sat/magpie/messages"
)

// blend is a worker's side of the strategy Auto. It runs the mix of methods that the
// master has ordered, and takes readings of their progress at growing intervals.
type blend struct {
	mixer   *Mixer // nil unless that is the engine
	reading *messages.Reading
	next    int64 // ticks
	refuted bool  // the whole formula
}

// mix leaves the cubes out while the worker has none.
func (w *worker) mix() Mix {
	ordered := w.orders.Mix
	mix := Mix{Hybrid: ordered.Hybrid}
	mix.Weights[Learning], mix.Weights[Walking] = ordered.Learning, ordered.Walking
	if w.work.busy {
		mix.Weights[Cubes] = ordered.Cubes
	}
	return mix
}

func (w *worker) hasWork() bool {
	if w.config.Strategy != Auto {
		return w.work.busy
	}
	return !w.blend.refuted && !w.awaitsMaster() && w.mix().Weights != Mix{}.Weights
}

// awaitsMaster holds a lone worker until its latest reading is answered, and once its
// cubes are done. Its search then depends on its seed alone, and not on when orders come.
func (w *worker) awaitsMaster() bool {
	mix, reading := w.orders.Mix, w.blend.reading
	return !w.config.hasPeers() && (reading != nil && mix.Reading != reading.Serial || mix.Cubes > 0 && !w.work.busy)
}

func (w *worker) wantsCubes() bool { return w.config.Strategy != Auto || w.orders.Mix.Steals }

func (w *worker) readIfDue() {
	b, ticks := &w.blend, int64(w.totals().Ticks)
	if b.mixer == nil || ticks < max(b.next, int64(w.config.slice())*slicesToFirstReading) {
		return
	}
	b.next = ticks + min(ticks/readingsPerDoubling, maxReadingTicks)
	gauge := b.mixer.Gauge()
	b.reading = &messages.Reading{
		Serial: b.reading.Next(), Covered: gauge.Covered, Unsatisfied: gauge.Unsatisfied,
		Learning: int64(gauge.Ticks[Learning]), Cubes: int64(gauge.Ticks[Cubes]), Walking: int64(gauge.Ticks[Walking]),
	}
	w.books.due = true
}
