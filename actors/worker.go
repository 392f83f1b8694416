package actors

import (
	"errors"
	"slices"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

type workerState uint8

const (
	unborn    workerState = iota
	ready                 // asks for work
	working               // has exactly one valid Slice in its mailbox
	answering             // waits for the master's verdict
	stopped
)

// worker is one incarnation of a worker. It owns an engine, and runs it in
// slices inside Receive, so that a panic in the engine reaches the supervisor.
type worker struct {
	config  *Config
	origin  messages.Origin
	failure string // what ended the previous incarnation
	state   workerState

	engine solver.Engine // nil until there is work
	cube   cnf.Cube
	quota  int64
	slices messages.Serial
	model  cnf.Model
	sent   cnf.Var // the end of the model's latest chunk

	// counters lack the share of the present engine.
	counters     messages.Counters
	reports      messages.Serial
	waitingSince time.Duration

	request  messages.Message // to the master, and not answered yet
	requests messages.Serial

	trade trade
}

func newWorker(config *Config, id messages.WorkerID) *worker {
	return &worker{config: config, origin: messages.Origin{Worker: id}}
}

// successor closes a failed worker, and returns its next incarnation.
func (w *worker) successor(failure string) *worker {
	w.closeEngine()
	next := newWorker(w.config, w.origin.Worker)
	next.origin.Incarnation = w.origin.Incarnation + 1
	next.failure = failure
	next.counters = w.counters
	next.trade.restore = true
	return next
}

func (w *worker) Receive(out outbox, m messages.Message) {
	switch m := m.(type) {
	case *messages.Start:
		w.onStart(out)
	case *messages.Assign:
		w.onAssign(out, m)
	case *messages.Slice:
		w.onSlice(out, m)
	case *messages.Delivery:
		w.onDelivery(m)
	case *messages.ModelAck:
		w.onModelAck(out, m)
	case *messages.Reject:
		w.onReject(m)
	case *messages.Resend:
		w.onResend(out, m)
	case *messages.Stop:
		w.onStop(out)
	}
}

func (w *worker) onStart(out outbox) {
	if w.state == unborn {
		w.askForWork(out)
	}
}

func (w *worker) onAssign(out outbox, m *messages.Assign) {
	if m.Incarnation != w.origin.Incarnation || w.state != ready || m.Quota <= w.totals().Conflicts {
		return
	}
	w.enter(out, working)
	w.quota = m.Quota
	if w.engine == nil {
		w.engine = w.config.NewEngine(w.config.Formula, w.engineConfig())
	}
	if !slices.Equal(w.cube, m.Cube) {
		w.cube = m.Cube
		w.engine.Assume(w.cube)
	}
	w.offer(out)
	w.nextSlice(out)
}

func (w *worker) onSlice(out outbox, m *messages.Slice) {
	if m.Incarnation != w.origin.Incarnation || w.state != working || m.Serial != w.slices {
		return
	}
	limit := solver.Limit{Ticks: sliceTicks}
	if w.quota != noQuota {
		limit.Conflicts = w.quota - w.totals().Conflicts
	}
	status := w.engine.Run(limit)
	switch {
	case w.config.Proof != nil && w.config.Proof.Err() != nil:
		w.enter(out, answering)
		w.insist(out, &messages.Abort{Reason: "cannot write the proof: " + w.config.Proof.Err().Error()})
	case status == solver.Satisfiable:
		w.model = w.engine.Model()
		w.model = w.model[:min(len(w.model), w.config.Formula.Vars())]
		w.enter(out, answering)
		w.sendModelChunk(out)
	case status == solver.Refuted:
		core := slices.Clone(w.engine.Core())
		w.enter(out, answering)
		w.insist(out, &messages.Refutation{From: w.origin, Cube: w.cube, Core: core})
	default:
		w.carryOn(out)
	}
}

func (w *worker) onDelivery(m *messages.Delivery) {
	if m.Incarnation == w.origin.Incarnation && w.engine != nil && w.trade.accept(m) && len(m.Clauses) > 0 {
		w.engine.Import(m.Clauses)
	}
}

func (w *worker) onModelAck(out outbox, m *messages.ModelAck) {
	if m.Incarnation == w.origin.Incarnation && w.state == answering && m.Next == w.sent && int(w.sent) < len(w.model) {
		w.sendModelChunk(out)
	}
}

// onReject crashes: an engine that gave a wrong answer is as broken as one that panicked.
func (w *worker) onReject(m *messages.Reject) {
	if m.Incarnation == w.origin.Incarnation && w.state == answering {
		panic(errors.New(m.Reason))
	}
}

func (w *worker) onResend(out outbox, m *messages.Resend) {
	if m.Incarnation == w.origin.Incarnation && m.Serial == w.requests && w.request != nil {
		w.insist(out, w.request)
	}
}

func (w *worker) onStop(out outbox) {
	w.enter(out, stopped)
	w.closeEngine()
	w.model = nil
	w.send(out, toMaster, &messages.Stopped{Report: w.report()})
}

// enter changes the state, which settles the open request.
func (w *worker) enter(out outbox, state workerState) {
	if w.state == ready || w.state == answering {
		w.counters.Waited += out.Now() - w.waitingSince
	}
	w.state, w.waitingSince, w.request = state, out.Now(), nil
}

func (w *worker) askForWork(out outbox) {
	w.enter(out, ready)
	w.insist(out, &messages.Ready{Report: w.report()})
}

// carryOn follows a slice that found no answer.
func (w *worker) carryOn(out outbox) {
	if w.config.Share {
		w.trade.collect(w.engine.Export())
		w.offer(out)
	}
	if w.quota != noQuota && w.totals().Conflicts >= w.quota {
		w.askForWork(out)
		return
	}
	if w.slices%slicesPerReport == 0 {
		report := w.report()
		w.send(out, toMaster, &report)
	}
	w.nextSlice(out)
}

func (w *worker) nextSlice(out outbox) {
	w.slices++
	out.After(0, &messages.Slice{Incarnation: w.origin.Incarnation, Serial: w.slices})
}

func (w *worker) offer(out outbox) {
	if w.config.Share && w.trade.due(out.Now(), w.config.Workers > 1) {
		w.send(out, toExchange, w.trade.offer(out.Now(), w.origin))
	}
}

func (w *worker) sendModelChunk(out outbox) {
	first := w.sent
	w.sent = min(first+modelChunkVars, cnf.Var(len(w.model)))
	w.insist(out, &messages.ModelChunk{
		From: w.origin, First: first, Values: w.model[first:w.sent], Last: int(w.sent) == len(w.model),
	})
}

// insist sends m to the master until the state changes or another request replaces it.
func (w *worker) insist(out outbox, m messages.Message) {
	w.request = m
	w.requests++
	w.send(out, toMaster, m)
	out.After(resendAfter, &messages.Resend{Incarnation: w.origin.Incarnation, Serial: w.requests})
}

func (w *worker) send(out outbox, to address, m messages.Message) {
	w.counters.BytesSent += int64(m.Size())
	out.Send(to, m)
}

func (w *worker) report() messages.Report {
	w.reports++
	return messages.Report{From: w.origin, Serial: w.reports, Counters: w.totals(), Failure: w.failure}
}

// totals returns the counters of all incarnations.
func (w *worker) totals() messages.Counters {
	c := w.counters
	if w.engine != nil {
		s := w.engine.Stats()
		c.Conflicts += s.Conflicts
		c.Decisions += s.Decisions
		c.Propagations += s.Propagations
		c.Restarts += s.Restarts
		c.Imported += s.Imported
		c.Exported += s.Exported
		c.Variables, c.Learned, c.Phase = s.Variables, s.Learned, string(s.Phase)
	}
	return c
}

func (w *worker) engineConfig() solver.Config {
	// With the same seed, a restarted engine would run into the same fault.
	const seedStride = 0x9e3779b97f4a7c15
	config := solver.Config{
		Seed:  w.config.Seed + seedStride*uint64(w.origin.Incarnation),
		Index: int(w.origin.Worker),
		Peers: w.config.Workers,
		Share: w.config.Share,
	}
	if w.config.Proof != nil {
		config.Proof = w.config.Proof
	}
	return config
}

// closeEngine never panics: it runs during restarts, where nobody supervises.
func (w *worker) closeEngine() {
	if w.engine == nil {
		return
	}
	w.despitePanic(func() { w.counters = w.totals() })
	w.despitePanic(func() { w.engine.Close() })
	w.engine = nil
}

func (w *worker) despitePanic(f func()) {
	defer func() {
		if reason := recover(); reason != nil {
			w.config.Log.WithField("worker", w.origin.Worker).Warnf("an engine failed while it was closed: %v", reason)
		}
	}()
	f()
}
