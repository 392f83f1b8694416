package cdcl

import "github.com/magpie-sat/magpie/solver/internal/store"

// Focused mode restarts as soon as recent clauses are worse than usual (Audemard
// and Simon; Biere and Fröhlich). Stable mode restarts rarely, by Knuth's
// reluctant doubling.

const (
	fastGlueDecay   = 1.0 / 33
	slowGlueDecay   = 1e-5
	restartMargin   = 1.1
	reluctantPeriod = 1024 // conflicts, unless the profile has another
	reluctantLimit  = 1024 // periods
)

// average is an exponential moving average, corrected for its start at zero.
type average struct{ sum, weight float64 }

func (a *average) observe(x, decay float64) {
	a.sum += decay * (x - a.sum)
	a.weight += decay * (1 - a.weight)
}

func (a *average) value() float64 { return a.sum / a.weight }

// restarter decides when to restart, and how far back.
type restarter struct {
	store      *store.Store
	period     int64   // of stable mode, in conflicts
	fast, slow average // glue, in focused mode
	earliest   int64   // conflicts
	u, v       int64   // the state of reluctant doubling; v is the present interval, in periods
}

func (r *restarter) observe(g glue) {
	if !r.store.Order.Stable {
		r.fast.observe(float64(g), fastGlueDecay)
		r.slow.observe(float64(g), slowGlueDecay)
	}
}

func (r *restarter) due() bool {
	s := r.store
	return s.Stats.Conflicts >= r.earliest && (s.Order.Stable || r.fast.value() > restartMargin*r.slow.value())
}

// restart keeps at least the levels of the cube.
func (r *restarter) restart(cube store.Level) {
	s := r.store
	s.Stats.Restarts++
	s.Backtrack(r.reusableLevel(cube))
	if s.Order.Stable {
		if r.u&-r.u == r.v || r.v >= reluctantLimit {
			r.u, r.v = r.u+1, 1
		} else {
			r.v *= 2
		}
	}
	r.schedule()
}

// reset starts the policy of the present mode.
func (r *restarter) reset() {
	r.u, r.v = 1, 1
	r.schedule()
}

func (r *restarter) schedule() {
	s := r.store
	wait := int64(store.Logarithm(s.Stats.Restarts + 1))
	if s.Order.Stable {
		wait = s.Interval(float64(r.period * r.v))
	}
	r.earliest = s.Stats.Conflicts + wait
}

// reusableLevel returns the highest level whose decisions a restart would only
// make again (van der Tak, Ramos and Heule).
func (r *restarter) reusableLevel(cube store.Level) store.Level {
	s := r.store
	next := s.Order.Next(s.Values)
	keep := min(cube, s.Level)
	for ; keep < s.Level; keep++ {
		decision := s.Frames[keep+1].Decision.Var()
		if s.Order.Stable && s.Order.Heap.Scores[decision] <= s.Order.Heap.Scores[next] ||
			!s.Order.Stable && s.Order.Queue.StampOf(decision) < s.Order.Queue.StampOf(next) {
			break
		}
	}
	return keep
}
