package actors

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// How a run ends: the check of a model, the decision, and the stopping of the workers.

func (m *master) onModelChunk(out outbox, chunk *messages.ModelChunk) {
	if !m.config.has(chunk.From.Worker) || m.decided {
		return
	}
	w := &m.members[chunk.From.Worker]
	if w.summary.From != chunk.From {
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
	model := w.model
	w.model = nil
	if err := m.config.Formula.Check(model); err != nil {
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
	m.sendStops(out)
	m.finishIfStopped(out)
}

func (m *master) sendStops(out outbox) {
	for id := range m.members {
		if w := &m.members[id]; !w.stopped && (w.retired || m.decided) {
			m.send(out, toWorker(w.id()), &messages.Stop{})
		}
	}
}

func (m *master) onStopped(out outbox, stopped *messages.Stopped) {
	if id := stopped.Summary.From.Worker; m.config.has(id) && !m.members[id].stopped {
		m.members[id].summary, m.members[id].stopped = stopped.Summary, true
		m.finishIfStopped(out)
	}
}

func (m *master) finishIfStopped(out outbox) {
	if m.decided && !slices.ContainsFunc(m.members, func(w member) bool { return !w.stopped }) {
		m.finish(out)
	}
}

func (m *master) finish(out outbox) {
	outcome := m.outcome
	m.done, outcome.Workers = true, m.summaries()
	out.Send(toClient, &outcome)
}

func (m *master) summaries() []messages.Summary {
	summaries := make([]messages.Summary, len(m.members))
	for id := range m.members {
		summaries[id] = m.members[id].summary
	}
	return summaries
}
