package actors

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// noQuota is the quota of a run without a limit on conflicts.
const noQuota = math.MaxInt64

// member is what the master knows about a worker.
type member struct {
	report  messages.Report // the latest
	quota   int64
	strikes strikes
	retired bool
	stopped bool

	// These belong to the incarnation in report.
	model     cnf.Model // the chunks so far
	rejection *messages.Reject
}

func (w *member) spent() bool { return w.report.Counters.Conflicts >= w.quota }

// master gives every worker the empty cube, checks what comes back, and tells
// the client the one outcome once the workers have stopped.
type master struct {
	config  *Config
	members []member
	ticks   messages.Serial

	outcome   *messages.Outcome // nil until it is decided
	decidedAt time.Duration
	done      bool
}

func newMaster(config *Config) *master {
	m := &master{config: config, members: make([]member, config.Workers)}
	for id := range m.members {
		m.members[id].report.From.Worker = messages.WorkerID(id)
		m.members[id].quota = noQuota
	}
	if config.Conflicts > 0 {
		m.divide(config.Conflicts)
	}
	return m
}

func (m *master) Receive(out outbox, message messages.Message) {
	if m.done {
		return
	}
	switch message := message.(type) {
	case *messages.Start:
		m.nextTick(out)
	case *messages.Tick:
		m.onTick(out, message)
	case *messages.Ready:
		m.onReady(out, message)
	case *messages.Report:
		m.onReport(out, message)
	case *messages.ModelChunk:
		m.onModelChunk(out, message)
	case *messages.Refutation:
		m.onRefutation(out, message)
	case *messages.Stopped:
		m.onStopped(out, message)
	case *messages.Abort:
		m.decide(out, &messages.Outcome{Error: message.Reason})
	case *messages.Cancel:
		m.decide(out, &messages.Outcome{Answer: messages.Unknown})
	}
}

func (m *master) onTick(out outbox, tick *messages.Tick) {
	if tick.Serial != m.ticks {
		return
	}
	if m.outcome != nil && out.Now()-m.decidedAt >= stopPatience {
		m.finish(out)
		return
	}
	m.sendStops(out)
	out.Send(toClient, &messages.Progress{Workers: m.reports()})
	m.nextTick(out)
}

func (m *master) onReady(out outbox, ready *messages.Ready) {
	m.onReport(out, &ready.Report)
	if w := m.current(ready.Report.From); w != nil {
		m.assign(out, w)
	}
}

func (m *master) onReport(out outbox, report *messages.Report) {
	if !m.config.has(report.From.Worker) {
		return
	}
	w := &m.members[report.From.Worker]
	failures := int(report.From.Incarnation) - int(w.report.From.Incarnation)
	if failures < 0 || failures == 0 && report.Serial <= w.report.Serial {
		return
	}
	w.report = *report
	if failures > 0 {
		m.noteFailures(out, w, failures)
	}
	m.checkQuotas(out)
}

func (m *master) onModelChunk(out outbox, chunk *messages.ModelChunk) {
	w := m.answerer(out, chunk.From)
	if w == nil {
		return
	}
	if int(chunk.First) == len(w.model) {
		w.model = append(w.model, chunk.Values...)
		if chunk.Last || len(w.model) > m.config.Formula.Vars() {
			m.checkModel(out, w)
			return
		}
	}
	out.Send(toWorker(chunk.From.Worker), &messages.ModelAck{Incarnation: chunk.From.Incarnation, Next: cnf.Var(len(w.model))})
}

func (m *master) onRefutation(out outbox, refutation *messages.Refutation) {
	w := m.answerer(out, refutation.From)
	switch {
	case w == nil:
	case len(refutation.Core) > 0:
		m.reject(out, w, fmt.Sprintf("the core %v is no part of the empty cube", refutation.Core))
	default:
		m.decide(out, &messages.Outcome{Answer: messages.Unsatisfiable})
	}
}

func (m *master) onStopped(out outbox, stopped *messages.Stopped) {
	m.onReport(out, &stopped.Report)
	if m.config.has(stopped.Report.From.Worker) {
		m.members[stopped.Report.From.Worker].stopped = true
		m.finishIfStopped(out)
	}
}

// current returns the worker that from names, unless that incarnation is over.
func (m *master) current(from messages.Origin) *member {
	if !m.config.has(from.Worker) || m.members[from.Worker].report.From != from {
		return nil
	}
	return &m.members[from.Worker]
}

// answerer returns the worker that from names, if its answer is still of use.
func (m *master) answerer(out outbox, from messages.Origin) *member {
	w := m.current(from)
	if w == nil || m.outcome != nil {
		return nil
	}
	if w.rejection != nil {
		out.Send(toWorker(from.Worker), w.rejection)
		return nil
	}
	return w
}

func (m *master) checkModel(out outbox, w *member) {
	model := w.model
	w.model = nil
	if err := m.config.Formula.Check(model); err != nil {
		m.reject(out, w, err.Error())
		return
	}
	m.decide(out, &messages.Outcome{Answer: messages.Satisfiable, Model: model})
}

func (m *master) reject(out outbox, w *member, reason string) {
	w.rejection = &messages.Reject{Incarnation: w.report.From.Incarnation, Reason: reason}
	out.Send(toWorker(w.report.From.Worker), w.rejection)
}

func (m *master) assign(out outbox, w *member) {
	if m.outcome == nil && !w.retired && !w.spent() {
		out.Send(toWorker(w.report.From.Worker), &messages.Assign{Incarnation: w.report.From.Incarnation, Quota: w.quota})
	}
}

func (m *master) noteFailures(out outbox, w *member, failures int) {
	w.model, w.rejection = nil, nil
	if w.retired {
		return
	}
	log := m.config.Log.WithFields(logrus.Fields{"worker": w.report.From.Worker, "cause": w.report.Failure})
	if !w.strikes.add(failures, out.Now()) {
		log.Warn("a worker failed and was restarted")
		return
	}
	log.Warn("a worker keeps failing and is retired")
	w.retired = true
	out.Send(toWorker(w.report.From.Worker), &messages.Stop{})
	if len(m.active()) == 0 {
		m.decide(out, &messages.Outcome{Error: "every worker kept failing, the last one with: " + w.report.Failure})
	}
}

// checkQuotas ends the run at the limit on conflicts. What retired workers left
// unspent goes to the others.
func (m *master) checkQuotas(out outbox) {
	if m.outcome != nil || slices.ContainsFunc(m.members, func(w member) bool { return !w.retired && !w.spent() }) {
		return
	}
	left := m.config.Conflicts
	for i := range m.members {
		left -= m.members[i].report.Counters.Conflicts
	}
	if left <= 0 {
		m.decide(out, &messages.Outcome{Answer: messages.Unknown})
		return
	}
	m.divide(left)
	for _, w := range m.active() {
		m.assign(out, w)
	}
}

// divide lets the active workers spend so many more conflicts between them.
func (m *master) divide(conflicts int64) {
	active := m.active()
	for i, w := range active {
		part := conflicts / int64(len(active)-i)
		w.quota = w.report.Counters.Conflicts + part
		conflicts -= part
	}
}

func (m *master) active() []*member {
	var active []*member
	for i := range m.members {
		if !m.members[i].retired {
			active = append(active, &m.members[i])
		}
	}
	return active
}

// decide fixes the outcome, unless an earlier one stands.
func (m *master) decide(out outbox, outcome *messages.Outcome) {
	if m.outcome != nil {
		return
	}
	m.outcome, m.decidedAt = outcome, out.Now()
	m.sendStops(out)
	m.finishIfStopped(out)
}

func (m *master) sendStops(out outbox) {
	for id := range m.members {
		if w := &m.members[id]; !w.stopped && (w.retired || m.outcome != nil) {
			out.Send(toWorker(messages.WorkerID(id)), &messages.Stop{})
		}
	}
}

func (m *master) finishIfStopped(out outbox) {
	if m.outcome != nil && !m.done && !slices.ContainsFunc(m.members, func(w member) bool { return !w.stopped }) {
		m.finish(out)
	}
}

func (m *master) finish(out outbox) {
	m.done = true
	m.outcome.Workers = m.reports()
	out.Send(toClient, m.outcome)
}

func (m *master) nextTick(out outbox) {
	m.ticks++
	out.After(tickEvery, &messages.Tick{Serial: m.ticks})
}

func (m *master) reports() []messages.Report {
	reports := make([]messages.Report, len(m.members))
	for id := range m.members {
		reports[id] = m.members[id].report
	}
	return reports
}
