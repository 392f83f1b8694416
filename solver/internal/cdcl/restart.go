package cdcl

// Focused mode restarts as soon as recent clauses are worse than usual (Audemard
// and Simon; Biere and Fröhlich). Stable mode restarts rarely, by Knuth's
// reluctant doubling.

const (
	fastGlueDecay   = 1.0 / 33
	slowGlueDecay   = 1e-5
	restartMargin   = 1.1
	reluctantPeriod = 1024
	reluctantLimit  = 1024 // periods
)

// average is an exponential moving average, corrected for its start at zero.
type average struct{ sum, weight float64 }

func (a *average) observe(x, decay float64) {
	a.sum += decay * (x - a.sum)
	a.weight += decay * (1 - a.weight)
}

func (a *average) value() float64 { return a.sum / a.weight }

type restarts struct {
	fast, slow average // glue, in focused mode
	stable     bool
	earliest   int64 // conflicts
	u, v       int64 // reluctant doubling
}

func (r *restarts) observe(g glue) {
	if !r.stable {
		r.fast.observe(float64(g), fastGlueDecay)
		r.slow.observe(float64(g), slowGlueDecay)
	}
}

func (s *Solver) restartDue() bool {
	r := &s.restarts
	return s.stats.Conflicts >= r.earliest && (r.stable || r.fast.value() > restartMargin*r.slow.value())
}

func (s *Solver) restart() {
	s.stats.Restarts++
	s.backtrack(s.reusableLevel())
	if r := &s.restarts; r.stable {
		if r.u&-r.u == r.v || r.v >= reluctantLimit {
			r.u, r.v = r.u+1, 1
		} else {
			r.v *= 2
		}
	}
	s.scheduleRestart()
}

// resetRestarts starts the policy of the present mode.
func (s *Solver) resetRestarts() {
	s.restarts.stable, s.restarts.u, s.restarts.v = s.mode.stable, 1, 1
	s.scheduleRestart()
}

func (s *Solver) scheduleRestart() {
	wait := int64(logarithm(s.stats.Restarts + 1))
	if s.restarts.stable {
		wait = s.interval(reluctantPeriod * float64(s.restarts.v))
	}
	s.restarts.earliest = s.stats.Conflicts + wait
}

// reusableLevel returns the highest level whose decisions a restart would only
// make again (van der Tak, Ramos and Heule).
func (s *Solver) reusableLevel() level {
	next := s.nextVariable()
	keep := min(level(len(s.cube.literals)), s.level)
	for ; keep < s.level; keep++ {
		decision := s.frames[keep+1].decision.Var()
		if s.mode.stable && s.heap.scores[decision] <= s.heap.scores[next] ||
			!s.mode.stable && s.queue.links[decision].stamp < s.queue.links[next].stamp {
			break
		}
	}
	return keep
}
