package master

import (
	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// member is what the master knows about a worker.
type member struct {
	host        *messages.Host
	summary     messages.Summary // from its latest report
	earlier     messages.Summary // the figures of those whose place it has taken
	quota       int64            // it pauses once it has had this many conflicts
	lentCores   uint32           // that the simplifier may use beside its own
	failures    failureCount
	proof       *proofStream
	early       *messages.Report        // its latest that waits for steps of the proof
	spent       messages.MethodProgress // the ticks of each method, over the whole run
	contributes bool                    // its snapshots go into checkpoints
	retired     bool                    // it gets no more work
	stopped     bool                    // it has sent its last report, or its host is gone
	due         bool                    // it is to get new orders
	incarnation
}

// incarnation is the part of a member that is void when the worker is restarted.
type incarnation struct {
	// These come from the latest report.
	reported  messages.Serial // 0 until there is one
	holding   []cnf.Cube
	collected messages.Serial

	// These go into the next orders.
	orders   messages.Serial
	grants   messages.Serial
	grant    *messages.Grant // nil once a report has confirmed it
	demand   messages.Demand
	mix      messages.Mix
	snapshot messages.Serial

	model modelReceiver
}

func (w *member) id() messages.WorkerID { return w.summary.From.Worker }

// figures returns its summary, with the counters and failures of those whose place it has taken.
func (w *member) figures() messages.Summary {
	s := w.summary
	s.Counters.Add(w.earlier.Counters)
	s.From.Incarnation += w.earlier.From.Incarnation
	return s
}

// update takes the worker's state from its latest report.
func (w *member) update(report *messages.Report) {
	w.reported, w.holding, w.collected = report.Serial, actor.UnpackCubes(report.Holding), report.Collected
	w.confirm(report.Granted)
}

// confirm stops repeating the latest grant, if that is the one that the worker has seen.
func (w *member) confirm(granted messages.Serial) {
	if granted == w.grants {
		w.grant = nil
	}
}

// forgetIncarnation returns the cubes that were lost with it.
func (w *member) forgetIncarnation() []cnf.Cube {
	lost := w.cubes()
	w.incarnation = incarnation{}
	return lost
}

// available reports whether the worker can be given cubes.
func (w *member) available() bool { return w.reported > 0 && !w.retired && w.grant == nil }

// idle reports whether the worker can be given cubes, and has none.
func (w *member) idle() bool { return w.available() && len(w.holding) == 0 }

// resting reports whether the worker runs no method at all, and so spends no conflicts.
func (w *member) resting() bool { return w.idle() && w.mix.Learning+w.mix.Walking == 0 }

// cubes returns those that the worker was last known to have, or to be getting.
func (w *member) cubes() []cnf.Cube {
	if w.grant == nil {
		return w.holding
	}
	return append(actor.UnpackCubes(w.grant.Cubes), w.holding...)
}

// engineName names the worker's engine. For a worker that mixes methods, it names the one that
// has had most of the time.
func (w *member) engineName() string {
	mixes := w.mix != messages.Mix{} || w.spent != messages.MethodProgress{}
	if !mixes || w.host.Engine == runconfig.ExternalEngine {
		return w.host.Engine
	}
	// The weights are tiny beside any count of ticks, so they decide only until progress is reported.
	learning := w.spent.Learning + int64(w.mix.Learning)
	cubes := w.spent.Cubes + int64(w.mix.Cubes)
	walking := w.spent.Walking + int64(w.mix.Walking)
	switch most := max(learning, cubes, walking); {
	case most == learning:
		return "cdcl"
	case most == cubes && w.mix.Hybrid:
		return "hybrid"
	case most == cubes:
		return "dpll"
	default:
		return "walk"
	}
}
