// Package worker is the role that searches. A worker runs an engine a slice at a time, on the
// cubes that it gets from the master or steals, and reports what it has refuted.
//
// Worker receives the messages and decides what is due. Its state is divided between parts:
//
//	engineRunner  makes, runs and closes the engine
//	work          holds the cubes, and splits them
//	reporter      keeps refutations until the master has acknowledged them
//	prover        records the steps of a proof
//	modelSender   carries a model to the master
//	sharer        swaps learned clauses with the exchange
//	transfers     gives cubes to thieves, and takes in stolen ones
//	loadNotifier  tells the worker's own thief how much work there is
//	ringMember    passes on the detector's token
//	methodMix     follows the master's mix of methods, under the strategy auto
package worker

import (
	"errors"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/uplink"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

type state uint8

const (
	starting  state = iota // it has not had its Start yet
	serving                // it takes orders, and searches whenever it has work
	answering              // it has found a model, and waits for the master to check it
	stopped
)

// Worker is one incarnation of a worker. It runs its engine inside Receive, so that a panic
// in the engine reaches the supervisor.
type Worker struct {
	config *runconfig.Config
	origin messages.Origin
	state  state
	orders messages.Orders // the latest

	heartbeats  messages.Serial
	slices      sliceTimer
	snapshotDue bool
	// unacknowledged is a ModelChunk or a Stopped that awaits the reply of the master.
	unacknowledged messages.Message

	engine    engineRunner
	work      work
	reports   reporter
	proof     prover
	model     modelSender
	sharer    sharer
	transfers transfers
	load      loadNotifier
	ring      ringMember
	mix       methodMix
	stats     statistics
}

// New returns the first incarnation of a worker. Its engines ask the budget, which may be nil,
// before they grow. The link is nil without a proof.
func New(config *runconfig.Config, budget *memory.Budget, id messages.WorkerID, link *uplink.Link) *Worker {
	return newIncarnation(config, budget, messages.Origin{Worker: id}, link)
}

func newIncarnation(config *runconfig.Config, budget *memory.Budget, origin messages.Origin, link *uplink.Link) *Worker {
	w := &Worker{config: config, origin: origin}
	w.proof = newProver(link, origin)
	w.engine = engineRunner{config: config, budget: budget, origin: origin, steps: w.proof.recorder}
	w.reports = newReporter(&w.proof)
	w.work = newWork(config, &w.engine, &w.reports, &w.proof)
	w.model = modelSender{origin: origin}
	w.sharer = sharer{config: config, origin: origin, proof: &w.proof}
	w.ring = ringMember{self: origin.Worker}
	w.transfers = newTransfers(origin, &w.work, &w.ring)
	w.load = loadNotifier{origin: origin}
	w.mix = methodMix{config: config, work: &w.work}
	return w
}

// Restart implements actor.Restartable. Only the counters carry over. The master hands the
// cubes out again, and the exchange gives the best clauses back.
func (w *Worker) Restart(failure string) actor.Restartable {
	w.Close()
	origin := w.origin
	origin.Incarnation++
	next := newIncarnation(w.config, w.engine.budget, origin, w.proof.link)
	next.engine.closed = w.engine.closed
	next.stats = w.stats.afterFailure(failure)
	next.sharer.restore = true
	return next
}

// Totals implements actor.Restartable.
func (w *Worker) Totals() messages.Counters { return w.stats.with(w.engine.totals()) }

// Close implements actor.Restartable.
func (w *Worker) Close() {
	w.engine.close()
	w.proof.close()
}

// Holding returns the cubes that the worker holds.
func (w *Worker) Holding() []cnf.Cube { return w.work.holding() }

// Receive implements actor.Actor.
func (w *Worker) Receive(out actor.Outbox, m messages.Message) {
	out = w.stats.meter.Wrap(out)
	switch m := m.(type) {
	case *messages.Start:
		w.onStart(out)
	case *messages.Heartbeat:
		w.onHeartbeat(out, m)
	case *messages.Orders:
		w.onOrders(out, m)
	case *messages.Slice:
		w.onSlice(out, m)
	case *messages.Delivery:
		w.sharer.onDelivery(out, m, w.engine.current)
	case *messages.ProofAck:
		w.proof.link.OnAck(out, w.origin, m)
	case *messages.Steal:
		w.transfers.onSteal(out, m, w.state == serving, w.slices.serial)
	case *messages.StolenCube:
		w.onStolenCube(m)
	case *messages.ThiefTraffic:
		w.stats.thiefBytes = max(w.stats.thiefBytes, m.BytesSent)
	case *messages.Token:
		w.ring.onToken(m)
	case *messages.ModelAck:
		if w.state == answering && w.model.asksForMore(m) {
			w.sendUntilAcknowledged(out, w.model.nextChunk())
		}
	case *messages.Reject:
		if w.state == answering && m.Incarnation == w.origin.Incarnation {
			// An engine that gave a wrong model is as broken as one that panicked.
			panic(errors.New(m.Reason))
		}
	case *messages.Stop:
		w.onStop(out, m)
	case *messages.Dismiss:
		w.onDismiss(out, m)
	case *messages.Shed:
		w.engine.shed()
	}
	if w.state == serving {
		w.doWhatIsDue(out)
	}
}

// doWhatIsDue follows every message, so the handlers above need only change the state.
func (w *Worker) doWhatIsDue(out actor.Outbox) {
	if w.work.hasNext() {
		w.work.startNext()
		w.sharer.offerIfDue(out)
	}
	if w.config.Strategy.Steals {
		w.transfers.serve(out, w.slices.serial, w.canWork)
		w.load.update(out, w.work.spareDepth(), !w.work.busy && w.mix.takesCubes())
		if !w.work.busy && w.ring.token != nil {
			// The ledger can then close during the detector's last rounds, and need not wait for them.
			w.reports.dueIf(w.reports.hasNews)
			w.ring.passToken(out)
		}
	}
	if w.snapshotDue {
		sent := w.trySnapshot(out, messages.Snapshot{Serial: w.orders.Snapshot})
		w.snapshotDue = !sent
	}
	if w.reports.due {
		out.Send(actor.Master, w.newReport(out))
	}
	if !w.slices.scheduled && w.canWork() {
		w.slices.schedule(out, w.origin.Incarnation)
	}
	w.stats.setWaiting(out.Now(), !w.slices.scheduled)
}

func (w *Worker) onStart(out actor.Outbox) {
	if w.state == starting {
		w.state = serving
		w.heartbeat(out)
	}
}

func (w *Worker) onHeartbeat(out actor.Outbox, m *messages.Heartbeat) {
	current := m.Incarnation == w.origin.Incarnation && m.Serial == w.heartbeats
	if current && (w.state != stopped || w.unacknowledged != nil) {
		w.heartbeat(out)
	}
}

// heartbeat sends again whatever may have been lost. It is the worker's only timer for that.
func (w *Worker) heartbeat(out actor.Outbox) {
	w.proof.onHeartbeat(out)
	if w.state != stopped {
		out.Send(actor.Master, w.newReport(out))
	}
	if w.unacknowledged != nil {
		out.Send(actor.Master, w.unacknowledged)
	}
	w.ring.resend(out)
	w.load.upToDate = false
	w.heartbeats++
	out.After(actor.HeartbeatEvery, &messages.Heartbeat{Incarnation: w.origin.Incarnation, Serial: w.heartbeats})
}

func (w *Worker) onOrders(out actor.Outbox, m *messages.Orders) {
	if m.Incarnation != w.origin.Incarnation || m.Serial <= w.orders.Serial || w.state != serving {
		return
	}
	w.reports.dueIf(m.Collect != w.orders.Collect)
	lowered := m.Quota < w.orders.Quota
	w.snapshotDue = w.snapshotDue || m.Snapshot != w.orders.Snapshot
	w.orders, w.mix.ordered = *m, m.Mix
	// The master lends a worker's core to the simplifier once it knows that the worker has paused.
	w.reports.dueIf(w.config.Provisional && lowered && w.quotaLeft() <= 0)
	w.reports.acknowledge(m.Acknowledged)
	for _, closed := range m.Closed {
		w.work.drop(closed.Literals)
	}
	if m.Grant != nil && m.Grant.Serial > w.reports.granted {
		w.accept(out, m.Grant)
	}
}

func (w *Worker) accept(out actor.Outbox, grant *messages.Grant) {
	w.work.accept(grant)
	// The master waits for a report that confirms the grant. A worker that feeds the master's
	// queue sends none for that alone, since its next branch goes out in a report soon.
	w.reports.granted, w.reports.due = grant.Serial, !w.config.Strategy.Queues
	if w.engine.scout != nil || grant.Parts > 0 {
		// A scout is an engine of its own kind, so the engine is replaced when scouting starts
		// or ends. The next one gets the best clauses so far from the exchange.
		w.sharer.restore = w.sharer.restore || w.engine.current != nil
		w.engine.close()
	}
	if grant.Parts > 0 {
		w.engine.startScout(int(grant.Parts), out.Now())
	}
}

func (w *Worker) onStolenCube(m *messages.StolenCube) {
	if w.state == stopped || !w.transfers.isNew(m) {
		return
	}
	w.transfers.take(m)
	w.stats.steals++
	// Usually the master need not know of a theft. It must if conflicts are limited, as it gives
	// the quotas of idle workers to others, and if this host may be lost with the cube.
	w.reports.dueIf(w.config.Conflicts > 0 || w.config.Host.ID != 0)
}

// newReport returns the worker's whole state. The steps of the proof that it rests on go first.
func (w *Worker) newReport(out actor.Outbox) *messages.Report {
	report := w.reports.next()
	if w.engine.simplified() {
		w.proof.bequeath()
	}
	end := w.proof.flush(out)
	w.stats.countWait(out.Now())
	report.Summary = w.stats.summary(w.origin, w.engine.totals())
	report.Holding = actor.PackCubes(w.work.holding())
	report.Collected, report.Progress = w.orders.Collect, w.mix.progress
	report.Simplified, report.WantsCores = w.engine.simplified(), w.engine.wantsCores()
	if report.Simplified {
		report.Needs = end
	}
	if w.engine.scout != nil {
		report.Scattering = w.engine.scout.result
	}
	return report
}

// sendUntilAcknowledged sends a message that each heartbeat repeats, until the master has replied.
func (w *Worker) sendUntilAcknowledged(out actor.Outbox, m messages.Message) {
	w.unacknowledged = m
	out.Send(actor.Master, m)
}

func (w *Worker) onStop(out actor.Outbox, m *messages.Stop) {
	if m.Snapshot != 0 && w.state == serving {
		w.sendLastSnapshot(out, messages.Snapshot{Serial: m.Snapshot})
	}
	w.unacknowledged = nil
	out.Send(actor.Master, w.stop(out))
}

// onDismiss hands the work back and stops, unless there is a model to deliver.
func (w *Worker) onDismiss(out actor.Outbox, m *messages.Dismiss) {
	if m.Snapshot && (w.orders.Contributes || m.Bequeath) && w.state == serving {
		w.sendLastSnapshot(out, messages.Snapshot{Leaving: true})
	}
	if w.state != answering {
		last := w.stop(out)
		last.Dismissed = true
		w.unacknowledged = last
		w.heartbeat(out) // A worker that never started has none yet.
	}
}

// stop frees the engine and the cubes, and returns the last report.
func (w *Worker) stop(out actor.Outbox) *messages.Stopped {
	last := &messages.Stopped{Report: *w.newReport(out)}
	w.stats.setWaiting(out.Now(), false)
	w.Close()
	w.work.clear()
	w.state, w.slices = stopped, sliceTimer{}
	w.model, w.ring = modelSender{origin: w.origin}, ringMember{self: w.origin.Worker}
	if w.config.Strategy.Steals {
		w.load.update(out, messages.NoWork, false)
	}
	return last
}
