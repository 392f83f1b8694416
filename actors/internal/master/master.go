// Package master is the role that coordinates a run. The master hands out cubes by the plan of
// the strategy, keeps the ledger, checks the model, and gives the client the one outcome.
//
// The type master receives the messages and decides what follows. Its state is divided between parts:
//
//	membership    knows the hosts and their workers, each of which is a member
//	dispatcher    sends the workers their orders
//	cubeTree      holds the ledger, and the definitions of invented variables
//	plan          decides which worker gets which cube; strategies.go lists the plans
//	quotas        divides a limit on conflicts between the workers
//	prover        adds its own steps to the proof, and those of the nodes
//	checkpointer  gathers checkpoints
//	shutdown      stops the workers once the answer is known
package master

import (
	"slices"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// tickEvery is how often the master shows its progress, and repeats messages that may have been lost.
const tickEvery = time.Second

type master struct {
	config *runconfig.Config
	meter  actor.Meter     // counts the bytes sent, to which Receive adds those received
	ticks  messages.Serial // of the latest Tick

	members     *membership
	orders      *dispatcher
	tree        *cubeTree
	plan        plan
	quotas      quotas
	proof       *prover
	checkpoints *checkpointer
	shutdown    shutdown

	outcome messages.Outcome // filled in as the run goes on
}

// New returns the master of a run. The config's strategy must be one of Strategies.
func New(config *runconfig.Config) actor.Actor {
	members := &membership{config: config, numbered: map[messages.WorkerID]*member{}}
	proof := newProver(config.Proof)
	tree := newCubeTree(config, proof)
	orders := &dispatcher{members: members, tree: tree}
	m := &master{
		config: config, members: members, tree: tree, orders: orders,
		quotas:      quotas{limit: config.Conflicts, members: members, orders: orders},
		proof:       proof,
		checkpoints: newCheckpointer(config, members, orders, tree),
	}
	m.shutdown = shutdown{members: members, checkpoints: m.checkpoints}
	m.addHost(config.ThisHost())
	context := planContext{config: config, members: members, orders: orders, tree: tree}
	if config.Provisional {
		m.plan = newProvisionalPlan(context)
	} else {
		m.plan = planOf(config.Strategy)(context)
	}
	return m
}

func (m *master) Receive(out actor.Outbox, message messages.Message) {
	if m.shutdown.finished {
		return
	}
	out = m.meter.Wrap(out)
	m.meter.Bytes += int64(message.Size())
	switch message := message.(type) {
	case *messages.Start:
		m.onStart(out)
	case *messages.Tick:
		m.onTick(out, message)
	case *messages.Report:
		m.onReport(out, message)
	case *messages.ProofChunk:
		m.onProofChunk(out, message)
	case *messages.ImportRequest:
		if w := m.members.byID(message.Worker); w != nil && !m.shutdown.decided {
			m.proof.approve(out, w, message)
		}
	case *messages.Detection:
		m.onDetection(message)
	case *messages.ModelChunk:
		m.onModelChunk(out, message)
	case *messages.Stopped:
		m.onStopped(out, message)
	case *messages.AddHost:
		m.onAddHost(out, message)
	case *messages.RemoveHost:
		m.onRemoveHost(out, message)
	case *messages.Save:
		if !m.shutdown.decided {
			m.checkpoints.onTimer(out, message)
		}
	case *messages.Snapshot:
		m.checkpoints.onSnapshot(message, out.Now())
		m.inherit(out, message)
	case *messages.Abort:
		m.fail(out, message.Reason)
	case *messages.Cancel:
		m.decide(out, messages.Unknown)
	}
	if err := m.proof.err(); err != nil {
		m.fail(out, err.Error())
	}
	if plan, ok := m.plan.(*provisionalPlan); ok && plan.over() && !m.shutdown.decided {
		m.outcome.Superseded, m.outcome.Simplifier = true, plan.result
		m.decide(out, messages.Unknown)
	}
	if !m.shutdown.decided {
		m.orders.sendDue(out)
		m.checkpoints.saveIfComplete(out)
	}
}

// onStart hands out no cube. A worker's first Report makes the plan advance, and that grants one.
func (m *master) onStart(out actor.Outbox) {
	m.nextTick(out)
	m.checkpoints.setTimer(out, m.config.SaveEvery)
	m.members.publishRoster(out)
	// The checkpoint may be of a run that had found its answer already.
	if m.tree.ledger.Closed(nil) {
		m.decide(out, messages.Unsatisfiable)
	} else if saved := m.config.Resume; saved != nil && saved.Model != nil && inputOf(m.config).Check(saved.Model.Values) == nil {
		m.outcome.Model = saved.Model.Values
		m.decide(out, messages.Satisfiable)
	}
}

func (m *master) onTick(out actor.Outbox, tick *messages.Tick) {
	if tick.Serial != m.ticks {
		return
	}
	if m.shutdown.decided && out.Now() >= m.shutdown.deadline() {
		m.finish(out)
		return
	}
	if plan, ok := m.plan.(detectingPlan); ok {
		plan.resendWatch(out)
	}
	if !m.shutdown.decided {
		m.members.warnIfEmpty()
	}
	m.proof.onTick()
	m.shutdown.sendStops(out)
	out.Send(actor.Client, &messages.Progress{Workers: m.members.summaries(), Elapsed: out.Now(), Search: m.tree.outline(m.members.live)})
	m.nextTick(out)
}

// nextTick sets the timer, in place of any that is running.
func (m *master) nextTick(out actor.Outbox) {
	m.ticks++
	pause := tickEvery
	if m.shutdown.decided {
		pause = remoteStopTimeout
	}
	out.After(pause, &messages.Tick{Serial: m.ticks})
}

// onReport enters a report's refutations in the ledger, however late the report is. The rest
// of it counts only if it is the worker's latest.
func (m *master) onReport(out actor.Outbox, report *messages.Report) {
	w := m.members.byID(report.From.Worker)
	if w == nil || m.shutdown.decided {
		return
	}
	if !w.proof.covers(report) {
		w.early = report
		return
	}
	recorded := m.tree.record(report)
	if !recorded {
		return
	}
	failures := int(report.From.Incarnation) - int(w.summary.From.Incarnation)
	latest := !w.stopped && (failures > 0 || failures == 0 && report.Serial > w.reported)
	if latest {
		w.summary = report.Summary
	}
	if m.tree.ledger.Closed(nil) {
		m.decide(out, messages.Unsatisfiable)
		return
	}
	if !latest || w.retired {
		return
	}
	if failures > 0 {
		m.onFailures(out, w, failures)
	}
	if !w.retired {
		w.update(report)
	}
	m.plan.advance(out, w, report)
	m.checkQuotas(out)
	m.orders.markDue(w)
}

func (m *master) onDetection(detection *messages.Detection) {
	m.outcome.Rounds = max(m.outcome.Rounds, int64(detection.Rounds))
	m.outcome.Epochs = max(m.outcome.Epochs, int64(detection.Epochs))
	if plan, ok := m.plan.(detectingPlan); ok && detection.Quiet {
		plan.onQuiet(detection.Watch)
	}
}

func (m *master) onProofChunk(out actor.Outbox, chunk *messages.ProofChunk) {
	w := m.members.byID(chunk.From.Worker)
	if w == nil || m.proof.log == nil {
		return
	}
	if err := w.proof.merge(m.proof.log, chunk); err != nil {
		m.config.Log.WithField("host", w.host.Name).Warnf("a host's workers are retired: %v", err)
		m.release(out, slices.Clone(w.proof.workers)...)
		return
	}
	out.Send(actor.Worker(w.id()), &messages.ProofAck{Offset: w.proof.offset})
	for _, writer := range w.proof.workers {
		if report := writer.early; report != nil && w.proof.covers(report) {
			writer.early = nil
			m.onReport(out, report)
		}
	}
}

func (m *master) onModelChunk(out actor.Outbox, chunk *messages.ModelChunk) {
	w := m.members.byID(chunk.From.Worker)
	if w == nil || w.summary.From != chunk.From || m.shutdown.decided {
		return
	}
	model, checked := w.model.add(m.config, chunk)
	if checked {
		m.outcome.Model = model
		m.decide(out, messages.Satisfiable)
		return
	}
	out.Send(actor.Worker(w.id()), w.model.reply(chunk.From.Incarnation))
}

// checkQuotas ends the run once the limit on conflicts is reached.
func (m *master) checkQuotas(out actor.Outbox) {
	switch {
	case m.shutdown.decided:
	case m.quotas.exhausted():
		m.decide(out, messages.Unknown)
	default:
		m.quotas.refillIfStalled()
	}
}

// fail ends the run with an error, unless it has an answer already.
func (m *master) fail(out actor.Outbox, reason string) {
	if !m.shutdown.decided {
		m.outcome.Error = reason
		m.decide(out, messages.Unknown)
	}
}

// decide fixes the answer, unless an earlier one stands, and tells the workers to stop.
func (m *master) decide(out actor.Outbox, answer messages.Answer) {
	if m.shutdown.decided {
		return
	}
	m.outcome.Answer = answer
	m.shutdown.begin(out, answer)
	m.nextTick(out)
	m.finishIfStopped(out)
}

func (m *master) finishIfStopped(out actor.Outbox) {
	if m.shutdown.readyToFinish() {
		m.finish(out)
	}
}

// finish sends the client the outcome. The master ignores all messages after that.
func (m *master) finish(out actor.Outbox) {
	m.shutdown.finished = true
	outcome := m.outcome
	outcome.Workers, outcome.Search = m.members.summaries(), m.tree.outline(m.members.live)
	outcome.Elapsed, outcome.Reissued, outcome.MasterBytes = out.Now(), m.tree.reissued, m.meter.Bytes
	if m.checkpoints.enabled() {
		outcome.Checkpoint = m.checkpoints.build()
	}
	if outcome.Checkpoint != nil && outcome.Answer == messages.Satisfiable {
		outcome.Checkpoint.Model = &messages.Phases{Values: outcome.Model}
	}
	m.proof.close()
	out.Send(actor.Client, &outcome)
}
