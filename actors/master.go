package actors

import (
	"slices"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/ledger"
	"github.com/magpie-sat/magpie/messages"
)

// plan is the part of the master that depends on the strategy.
type plan interface {
	// advance follows each new report, and the retirement of w.
	advance(out outbox, w *member, report *messages.Report)
	// lose takes the cubes of a worker that has failed.
	lose(cubes []cnf.Cube)
}

// master hands out cubes by its plan, keeps the ledger, checks the model, and
// tells the client the one outcome once the workers have stopped.
type master struct {
	config  *Config
	members []member
	ledger  ledger.Ledger
	plan    plan
	due     []*member
	collect messages.Serial
	ticks   messages.Serial

	outcome   messages.Outcome // its figures grow during the run
	decided   bool
	decidedAt time.Duration
	done      bool
}

func newMaster(config *Config) *master {
	m := &master{config: config, members: make([]member, config.Workers)}
	for id := range m.members {
		m.members[id].summary.From.Worker = messages.WorkerID(id)
	}
	switch config.Strategy {
	case Master:
		m.plan = newQueuePlan(m)
	case Steal:
		m.plan = newStealPlan(m)
	default:
		m.plan = newScatterPlan(m)
	}
	m.startQuotas()
	return m
}

func (m *master) Receive(out outbox, message messages.Message) {
	if m.done {
		return
	}
	m.outcome.MasterBytes += int64(message.Size())
	switch message := message.(type) {
	case *messages.Start:
		m.nextTick(out)
	case *messages.Tick:
		m.onTick(out, message)
	case *messages.Report:
		m.onReport(out, message)
	case *messages.Detection:
		m.onDetection(message)
	case *messages.ModelChunk:
		m.onModelChunk(out, message)
	case *messages.Stopped:
		m.onStopped(out, message)
	case *messages.Abort:
		m.fail(out, message.Reason)
	case *messages.Cancel:
		m.decide(out, messages.Unknown)
	}
	m.sendOrders(out)
}

func (m *master) onTick(out outbox, tick *messages.Tick) {
	if tick.Serial != m.ticks {
		return
	}
	if m.decided && out.Now()-m.decidedAt >= stopPatience {
		m.finish(out)
		return
	}
	if steal, ok := m.plan.(*stealPlan); ok {
		steal.sendWatch(out)
	}
	m.sendStops(out)
	out.Send(toClient, &messages.Progress{Workers: m.summaries()})
	m.nextTick(out)
}

func (m *master) onReport(out outbox, report *messages.Report) {
	if !m.config.has(report.From.Worker) || m.decided {
		return
	}
	// A refutation is a fact, however late it comes and whatever became of its worker.
	for _, cube := range report.Refuted {
		m.ledger.Close(cube.Literals)
	}
	w := &m.members[report.From.Worker]
	failures := int(report.From.Incarnation) - int(w.summary.From.Incarnation)
	fresh := !w.stopped && (failures > 0 || failures == 0 && report.Serial > w.reported)
	if fresh {
		w.summary = report.Summary
	}
	if m.ledger.Closed(nil) {
		m.decide(out, messages.Unsatisfiable)
		return
	}
	if !fresh || w.retired {
		return
	}
	if failures > 0 {
		m.noteFailures(out, w, failures)
	}
	if !w.retired {
		w.reported, w.holding, w.collected = report.Serial, unpack(report.Holding), report.Collected
		if report.Granted == w.grants {
			w.grant = nil
		}
	}
	m.plan.advance(out, w, report)
	m.checkQuotas(out)
	m.order(w)
}

func (m *master) noteFailures(out outbox, w *member, failures int) {
	lost := w.work()
	w.life = life{}
	m.plan.lose(lost)
	log := m.config.Log.WithFields(logrus.Fields{"worker": w.id(), "cause": w.summary.Failure})
	if !w.strikes.add(failures, out.Now()) {
		log.Warn("a worker failed and was restarted")
		return
	}
	log.Warn("a worker keeps failing and is retired")
	w.retired = true
	m.send(out, toWorker(w.id()), &messages.Stop{})
	if len(m.active()) == 0 {
		m.fail(out, "every worker kept failing, the last one with: "+w.summary.Failure)
	}
}

func (m *master) onDetection(detection *messages.Detection) {
	m.outcome.Rounds = max(m.outcome.Rounds, int64(detection.Rounds))
	m.outcome.Epochs = max(m.outcome.Epochs, int64(detection.Epochs))
	if steal, ok := m.plan.(*stealPlan); ok && detection.Quiet {
		steal.onQuiet(detection.Watch)
	}
}

// give sends a grant, which replaces any that is not confirmed yet.
func (m *master) give(w *member, grant messages.Grant) {
	w.grants++
	grant.Serial = w.grants
	w.grant = &grant
	m.order(w)
}

// order has new orders go to w, once the present message is dealt with.
func (m *master) order(w *member) {
	if !w.due {
		w.due, m.due = true, append(m.due, w)
	}
}

func (m *master) sendOrders(out outbox) {
	for _, w := range m.due {
		if w.due = false; m.decided || w.retired || w.reported == 0 {
			continue
		}
		w.orders++
		closed := slices.DeleteFunc(slices.Clone(w.holding), func(c cnf.Cube) bool { return !m.ledger.Closed(c) })
		m.send(out, toWorker(w.id()), &messages.Orders{
			Incarnation: w.summary.From.Incarnation, Serial: w.orders, Acknowledged: w.reported,
			Quota: w.quota, Grant: w.grant, Closed: pack(closed), Collect: m.collect, Appetite: w.appetite,
		})
	}
	m.due = m.due[:0]
}

// reissue returns what is open of a lost cube, less the pieces of it that workers hold.
func (m *master) reissue(cube cnf.Cube) []cnf.Cube {
	var taken []cnf.Cube
	for _, w := range m.active() {
		// One that covers the whole cube is from before that was split off.
		taken = append(taken, slices.DeleteFunc(slices.Clone(w.work()), func(c cnf.Cube) bool { return len(c) <= len(cube) })...)
	}
	open := m.ledger.Open(cube, taken)
	m.outcome.Reissued += int64(len(open))
	return open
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

func (m *master) send(out outbox, to address, message messages.Message) {
	m.outcome.MasterBytes += int64(message.Size())
	out.Send(to, message)
}

func (m *master) nextTick(out outbox) {
	m.ticks++
	out.After(tickEvery, &messages.Tick{Serial: m.ticks})
}
