package actors

import (
	"slices"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// How a run ends: the check of a model, the decision, and the stopping of the workers.

func (m *master) onModelChunk(out outbox, chunk *messages.ModelChunk) {
	w := m.member(chunk.From.Worker)
	if w == nil || w.summary.From != chunk.From || m.decided {
		return
	}
	if w.rejection == nil && int(chunk.First) == len(w.model) {
		w.model = append(w.model, chunk.Values...)
		if chunk.Last || len(w.model) > m.config.Formula.Vars() {
			m.checkModel(out, w)
		}
	}
	if w.rejection != nil {
		m.send(out, toWorker(w.id()), w.rejection)
	} else if !m.decided {
		m.send(out, toWorker(w.id()), &messages.ModelAck{Incarnation: chunk.From.Incarnation, Next: cnf.Var(len(w.model))})
	}
}

func (m *master) checkModel(out outbox, w *member) {
	model, err := m.config.whole(w.model)
	if w.model = nil; err != nil {
		w.rejection = &messages.Reject{Incarnation: w.summary.From.Incarnation, Reason: err.Error()}
		return
	}
	m.outcome.Model = model
	m.decide(out, messages.Satisfiable)
}

func (m *master) fail(out outbox, reason string) {
	if !m.decided {
		m.outcome.Error = reason
		m.decide(out, messages.Unknown)
	}
}

// decide fixes the answer, unless an earlier one stands.
func (m *master) decide(out outbox, answer messages.Answer) {
	if m.decided {
		return
	}
	m.outcome.Answer, m.decided, m.decidedAt = answer, true, out.Now()
	if m.config.Save != nil && answer == messages.Unknown {
		m.askForSnapshots()
	}
	m.sendStops(out)
	m.nextTick(out)
	m.finishIfStopped(out)
}

// deadline is when the outcome no longer waits for the workers to stop. A frozen host
// must not hold it up, but snapshots that are still coming in do.
func (m *master) deadline() time.Duration {
	latest := m.decidedAt + stopPatience
	switch {
	case slices.ContainsFunc(m.members, func(w *member) bool { return !w.stopped && w.host.ID == 0 }):
		return latest
	case m.keeper.open && m.outcome.Answer == messages.Unknown:
		return min(max(m.decidedAt, m.keeper.snapshots.latest)+snapshotPatience, latest)
	default:
		return m.decidedAt + remotePatience
	}
}

func (m *master) sendStops(out outbox) {
	for _, w := range m.members {
		if !w.stopped && (w.retired || m.decided) {
			stop := &messages.Stop{}
			if m.outcome.Answer == messages.Unknown && slices.Contains(m.keeper.awaited, w) {
				stop.Snapshot = m.keeper.serial
			}
			m.send(out, toWorker(w.id()), stop)
		}
	}
}

func (m *master) onStopped(out outbox, stopped *messages.Stopped) {
	report := &stopped.Report
	w := m.member(report.From.Worker)
	if w == nil {
		return
	}
	if !m.proved(w, report) {
		// Its work counts as lost, since its steps may never come.
		report = &messages.Report{Summary: report.Summary, Holding: pack(w.work()), Granted: w.grants}
	}
	if !m.record(report) {
		return
	}
	if stopped.Dismissed {
		m.send(out, toWorker(w.id()), &messages.Stop{})
	}
	if m.ledger.Closed(nil) {
		m.decide(out, messages.Unsatisfiable)
	}
	if w.stopped {
		return
	}
	if report.From == w.summary.From && stopped.Dismissed {
		w.holding = append(unpack(report.Holding), unpack(report.Branches)...)
		if report.Granted == w.grants {
			w.grant = nil
		}
	}
	w.summary, w.stopped = report.Summary, true
	m.release(out, w)
	m.finishIfStopped(out)
}

func (m *master) finishIfStopped(out outbox) {
	if m.decided && !m.done && !slices.ContainsFunc(m.members, func(w *member) bool { return !w.stopped }) {
		m.finish(out)
	}
}

func (m *master) finish(out outbox) {
	outcome := m.outcome
	m.done, outcome.Workers, outcome.Elapsed, outcome.Search = true, m.summaries(), out.Now(), m.outline()
	if m.config.Save != nil {
		outcome.Checkpoint = m.checkpoint()
	}
	out.Send(toClient, &outcome)
}
