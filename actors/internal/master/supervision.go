package master

import (
	"slices"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/clausepool"
	"github.com/magpie-sat/magpie/messages"
)

// This file holds what the master does when workers join, fail or leave. Each of those events
// concerns several of its parts.

func (m *master) addHost(host messages.Host) {
	m.members.addHost(host)
	m.checkpoints.chooseContributors()
	m.quotas.divideAnew()
}

func (m *master) onAddHost(out actor.Outbox, message *messages.AddHost) {
	if m.shutdown.decided {
		return
	}
	m.addHost(message.Host)
	m.plan.lose(nil) // No cube is lost, but a detector must start over with the new workers.
	m.members.publishRoster(out)
}

func (m *master) onRemoveHost(out actor.Outbox, message *messages.RemoveHost) {
	gone := m.members.removeHost(message.Host)
	m.members.publishRoster(out)
	m.release(out, gone...)
	m.finishIfStopped(out)
}

// onFailures follows the first report of a restarted worker. What the worker held goes out
// again, and the worker is retired if it has failed too often.
func (m *master) onFailures(out actor.Outbox, w *member, failures int) {
	m.plan.lose(w.forgetIncarnation())
	w.failures.add(failures, out.Now())
	log := m.config.Log.WithFields(logrus.Fields{"worker": w.id(), "cause": w.summary.Failure})
	if !w.failures.tooMany() {
		log.Warn("a worker failed and was restarted")
		return
	}
	log.Warn("a worker keeps failing and is retired")
	m.retire(w)
	out.Send(actor.Worker(w.id()), &messages.Stop{})
	if len(m.members.live) == 0 && !m.config.Provisional {
		m.fail(out, "every worker kept failing, the last one with: "+w.summary.Failure)
	}
}

// onStopped takes a worker's last report, whether the master or its own host has stopped it.
func (m *master) onStopped(out actor.Outbox, stopped *messages.Stopped) {
	report := &stopped.Report
	w := m.members.byID(report.From.Worker)
	if w == nil {
		return
	}
	if !w.proof.covers(report) {
		// The steps behind its refutations may never come, so its cubes count as still open.
		report = &messages.Report{Summary: report.Summary, Holding: actor.PackCubes(w.cubes()), Granted: w.grants}
	}
	recorded := m.tree.record(report)
	if !recorded {
		return
	}
	if stopped.Dismissed {
		out.Send(actor.Worker(w.id()), &messages.Stop{}) // It repeats its last report until it gets this.
	}
	if m.tree.ledger.Closed(nil) {
		m.decide(out, messages.Unsatisfiable)
	}
	if w.stopped {
		return
	}
	if report.From == w.summary.From && stopped.Dismissed {
		w.holding = actor.UnpackCubes(slices.Concat(report.Holding, report.Branches))
		w.confirm(report.Granted)
	}
	w.summary, w.stopped = report.Summary, true
	m.release(out, w)
	m.finishIfStopped(out)
}

// inherit passes the clauses of a worker that leaves to this host's exchange, which keeps the best for those that follow.
func (m *master) inherit(out actor.Outbox, piece *messages.Snapshot) {
	w := m.members.byID(piece.From.Worker)
	if w != nil && piece.Leaving && len(piece.Clauses) > 0 && m.config.Share && !m.shutdown.decided {
		out.Send(actor.Exchange(0), &messages.Relay{From: w.host.ID, Clauses: clausepool.Bequest(piece.Clauses)})
	}
}

// release retires workers that have left the run, and hands out their cubes again. All are
// retired before any cube goes out, so that none goes to another of them.
func (m *master) release(out actor.Outbox, workers ...*member) {
	workers = slices.DeleteFunc(workers, func(w *member) bool { return w.retired })
	if m.shutdown.decided || len(workers) == 0 {
		return
	}
	for _, w := range workers {
		m.retire(w)
	}
	for _, w := range workers {
		m.plan.lose(w.forgetIncarnation())
	}
	for _, w := range workers {
		m.plan.advance(out, w, &messages.Report{})
	}
	m.checkQuotas(out)
}

func (m *master) retire(w *member) {
	m.members.retire(w)
	m.checkpoints.stopAwaiting(w)
	m.checkpoints.chooseContributors()
}
