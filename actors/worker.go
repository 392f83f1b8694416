package actors

import (
	"errors"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/messages"
)

type workerState uint8

const (
	unborn workerState = iota
	serving
	answering // has found a model, and waits for the master's verdict
	stopped
)

// worker is one incarnation of a worker. It owns an engine, and runs it in
// slices inside Receive, so that a panic in the engine reaches the supervisor.
type worker struct {
	config  *Config
	origin  messages.Origin
	failure string // what ended the previous incarnation
	state   workerState
	pulses  messages.Serial

	engine engine.Engine // nil until there is work
	work   work
	scout  *scout // nil unless the engine is one
	orders messages.Orders
	books  books
	victim victim
	ring   ringMember
	trade  trade
	scribe scribe
	blend  blend

	snapshotDue bool

	answer messages.Message // to the master, and not acknowledged yet
	model  cnf.Model
	sent   cnf.Var // the end of the model's latest chunk

	// counters lack the share of the present engine, and the present wait.
	counters     messages.Counters
	thiefBytes   int64
	waiting      bool
	waitingSince time.Duration
}

func newWorker(config *Config, id messages.WorkerID) *worker {
	w := &worker{config: config, origin: messages.Origin{Worker: id}, victim: newVictim()}
	if config.Proving {
		w.scribe.steps = proof.NewSteps(config.Formula)
		w.books.fresh.Proof = w.scribe.steps
	}
	if config.Resume != nil {
		w.work.definitions = unpack(config.Resume.Definitions)
	}
	return w
}

// successor closes a failed worker, and returns its next incarnation.
func (w *worker) successor(failure string) *worker {
	w.closeEngine()
	next := newWorker(w.config, w.origin.Worker)
	next.origin.Incarnation = w.origin.Incarnation + 1
	next.failure = failure
	next.counters, next.thiefBytes = w.counters, w.thiefBytes
	next.trade.restore = true
	return next
}

func (w *worker) Receive(out outbox, m messages.Message) {
	switch m := m.(type) {
	case *messages.Start:
		w.onStart(out)
	case *messages.Pulse:
		w.onPulse(out, m)
	case *messages.Orders:
		w.onOrders(out, m)
	case *messages.Slice:
		w.onSlice(out, m)
	case *messages.Delivery:
		w.onDelivery(out, m)
	case *messages.ProofAck:
		w.onProofAck(out, m)
	case *messages.Steal:
		w.onSteal(out, m)
	case *messages.Loot:
		w.onLoot(m)
	case *messages.Tally:
		w.thiefBytes = max(w.thiefBytes, m.BytesSent)
	case *messages.Token:
		w.onToken(m)
	case *messages.ModelAck:
		w.onModelAck(out, m)
	case *messages.Reject:
		w.onReject(m)
	case *messages.Stop:
		w.onStop(out, m)
	case *messages.Dismiss:
		w.onDismiss(out, m)
	case *messages.Shed:
		if w.engine != nil {
			w.engine.Shed()
		}
	}
	if w.state == serving {
		w.carryOn(out)
	}
}

func (w *worker) onStart(out outbox) {
	if w.state == unborn {
		w.state = serving
		w.pulse(out)
	}
}

func (w *worker) onPulse(out outbox, m *messages.Pulse) {
	if m.Incarnation == w.origin.Incarnation && m.Serial == w.pulses && (w.state != stopped || w.answer != nil) {
		w.pulse(out)
	}
}

// pulse repeats all that may have been lost. Nothing else in a worker does.
func (w *worker) pulse(out outbox) {
	w.repeatProof(out)
	if w.state != stopped {
		w.report(out)
	}
	if w.answer != nil {
		w.send(out, toMaster, w.answer)
	}
	w.repeatToken(out)
	w.victim.load.Serial = 0
	w.pulses++
	out.After(pulseEvery, &messages.Pulse{Incarnation: w.origin.Incarnation, Serial: w.pulses})
}

func (w *worker) onOrders(out outbox, m *messages.Orders) {
	if m.Incarnation != w.origin.Incarnation || m.Serial <= w.orders.Serial || w.state != serving {
		return
	}
	w.books.due = w.books.due || m.Collect != w.orders.Collect
	w.snapshotDue = w.snapshotDue || m.Snapshot != w.orders.Snapshot
	w.orders = *m
	w.books.acknowledge(m.Acknowledged)
	for _, closed := range unpack(m.Closed) {
		w.drop(closed)
	}
	if m.Grant != nil && m.Grant.Serial > w.books.granted {
		w.accept(out, m.Grant)
	}
}

// carryOn does whatever the latest message has made due.
func (w *worker) carryOn(out outbox) {
	w.takeNextCube(out)
	if w.config.Strategy.steals() {
		w.serveThieves(out)
		w.tellThief(out)
		if !w.work.busy {
			w.passToken(out)
		}
	}
	if w.snapshotDue {
		w.snapshotDue = !w.sendSnapshot(out, messages.Snapshot{Serial: w.orders.Snapshot})
	}
	if w.books.due {
		w.report(out)
	}
	w.setWaiting(out, !w.scheduleSlice(out))
}

func (w *worker) onDelivery(out outbox, m *messages.Delivery) {
	switch {
	case m.Incarnation != w.origin.Incarnation || w.engine == nil || !w.trade.awaits(m):
	case len(m.Clauses) == 0:
		w.trade.settle(m)
	case w.config.Proving && !m.Lent:
		w.send(out, toMaster, &messages.Borrow{Worker: w.origin.Worker, Delivery: *m})
	default:
		w.trade.settle(m)
		w.engine.Import(m.Clauses)
	}
}

func (w *worker) offer(out outbox) {
	if w.config.Share && w.trade.due(out.Now(), w.config.hasPeers()) {
		if w.config.hasPeers() && len(w.trade.unsent) > 0 {
			w.sendProof(out) // Peers can borrow only what the proof has.
		}
		w.send(out, exchangeOf(w.config.Host.ID), w.trade.offer(out.Now(), w.origin))
	}
}

func (w *worker) onModelAck(out outbox, m *messages.ModelAck) {
	if m.Incarnation == w.origin.Incarnation && w.state == answering && m.Next == w.sent && int(w.sent) < len(w.model) {
		w.sendModelChunk(out)
	}
}

func (w *worker) sendModelChunk(out outbox) {
	first := w.sent
	w.sent = min(first+modelChunkVars, cnf.Var(len(w.model)))
	w.state, w.answer = answering, &messages.ModelChunk{
		From: w.origin, First: first, Values: w.model[first:w.sent], Last: int(w.sent) == len(w.model),
	}
	w.send(out, toMaster, w.answer)
}

// onReject crashes: an engine that gave a wrong answer is as broken as one that panicked.
func (w *worker) onReject(m *messages.Reject) {
	if m.Incarnation == w.origin.Incarnation && w.state == answering {
		panic(errors.New(m.Reason))
	}
}

func (w *worker) onStop(out outbox, m *messages.Stop) {
	if m.Snapshot != 0 && w.state == serving {
		w.lastSnapshot(out, messages.Snapshot{Serial: m.Snapshot})
	}
	w.answer = nil
	w.send(out, toMaster, w.stop(out))
}

// onDismiss hands the work back, unless there is a model to deliver.
func (w *worker) onDismiss(out outbox, m *messages.Dismiss) {
	if m.Snapshot && w.orders.Contributes && w.state == serving {
		w.lastSnapshot(out, messages.Snapshot{Leaving: true})
	}
	if w.state != answering {
		farewell := w.stop(out)
		farewell.Dismissed, w.answer = true, farewell
		w.send(out, toMaster, farewell)
	}
}

func (w *worker) stop(out outbox) *messages.Stopped {
	farewell := &messages.Stopped{Report: *w.newReport(out)}
	w.setWaiting(out, false)
	w.closeEngine()
	w.state, w.work, w.model, w.ring = stopped, work{}, nil, ringMember{}
	if w.config.Strategy.steals() {
		w.tellThief(out)
	}
	return farewell
}

func (w *worker) send(out outbox, to address, m messages.Message) {
	w.counters.BytesSent += int64(m.Size())
	out.Send(to, m)
}
