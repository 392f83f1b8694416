package actors

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// member is what the master knows about a worker.
type member struct {
	host    *messages.Host
	summary messages.Summary
	quota   int64
	strikes strikes
	inlet   inlet
	spent   messages.Reading // in all
	retired bool
	stopped bool
	due     bool // it is owed new orders
	life         // of the incarnation in summary
}

type life struct {
	reported  messages.Serial // 0 until it has
	holding   []cnf.Cube
	collected messages.Serial

	orders   messages.Serial
	grants   messages.Serial
	grant    *messages.Grant // not confirmed yet
	appetite messages.Appetite
	mix      messages.Mix
	snapshot messages.Serial

	model     cnf.Model // the chunks so far
	rejection *messages.Reject
}

func (w *member) id() messages.WorkerID { return w.summary.From.Worker }

// available reports whether the worker can be given cubes.
func (w *member) available() bool { return w.reported > 0 && !w.retired && w.grant == nil }

func (w *member) idle() bool { return w.available() && len(w.holding) == 0 }

// resting reports whether the worker spends no conflicts.
func (w *member) resting() bool {
	return w.idle() && w.mix.Learning+w.mix.Walking == 0
}

// work returns the cubes that the worker was last known to have, or to be getting.
func (w *member) work() []cnf.Cube {
	if w.grant == nil {
		return w.holding
	}
	return append(unpack(w.grant.Cubes), w.holding...)
}

// engine names, under Auto, the method that has had most of the worker's time.
func (w *member) engine() string {
	if w.mix == (messages.Mix{}) && w.spent == (messages.Reading{}) || w.host.Engine == ExternalEngine {
		return w.host.Engine
	}
	// The weights count until there is a reading.
	learning, cubes, walking := w.spent.Learning+int64(w.mix.Learning), w.spent.Cubes+int64(w.mix.Cubes), w.spent.Walking+int64(w.mix.Walking)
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
