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
	// remind and onQuiet concern the plans that have a detector.
	remind(out outbox)
	onQuiet(watch messages.Serial)
}

// undetected is the part of a plan that has no detector.
type undetected struct{}

func (undetected) remind(outbox)           {}
func (undetected) onQuiet(messages.Serial) {}

// master hands out cubes by its plan, keeps the ledger, checks the model, and
// tells the client the one outcome once the workers have stopped.
type master struct {
	config  *Config
	roster  messages.Roster
	members []*member // all that there ever were, by their ids
	live    []*member // those that are not retired
	alone   bool      // it has said that it has no workers

	ledger      ledger.Ledger
	definitions []cnf.Cube
	keeper      keeper
	plan        plan
	due         []*member
	collect     messages.Serial
	ticks       messages.Serial

	outcome   messages.Outcome // its figures grow during the run
	decided   bool
	decidedAt time.Duration
	done      bool
}

func newMaster(config *Config) *master {
	m := &master{config: config}
	if config.Proof != nil {
		m.ledger.Proof = config.Proof
	}
	m.enlist(config.host())
	m.resume()
	switch config.Strategy {
	case Master:
		m.plan = newQueuePlan(m)
	case Steal:
		m.plan = newStealPlan(m)
	case Auto:
		m.plan = newAutoPlan(m)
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
		m.onStart(out)
	case *messages.Tick:
		m.onTick(out, message)
	case *messages.Report:
		m.onReport(out, message)
	case *messages.ProofChunk:
		m.onProofChunk(out, message)
	case *messages.Borrow:
		m.onBorrow(out, message)
	case *messages.Detection:
		m.onDetection(message)
	case *messages.ModelChunk:
		m.onModelChunk(out, message)
	case *messages.Stopped:
		m.onStopped(out, message)
	case *messages.Enlist:
		m.onEnlist(out, message)
	case *messages.Discharge:
		m.onDischarge(out, message)
	case *messages.Save:
		m.onSave(out, message)
	case *messages.Snapshot:
		m.onSnapshot(out, message)
	case *messages.Abort:
		m.fail(out, message.Reason)
	case *messages.Cancel:
		m.decide(out, messages.Unknown)
	}
	if err := m.proofFailure(); err != nil {
		m.fail(out, "cannot write the proof: "+err.Error())
	}
	m.sendOrders(out)
	m.saveIfComplete(out)
}

func (m *master) onStart(out outbox) {
	m.nextTick(out)
	m.scheduleSave(out, m.config.SaveEvery)
	m.publish(out)
	m.repeatAnswer(out)
}

func (m *master) onTick(out outbox, tick *messages.Tick) {
	if tick.Serial != m.ticks {
		return
	}
	if m.decided && out.Now() >= m.deadline() {
		m.finish(out)
		return
	}
	m.plan.remind(out)
	m.noteIfAlone()
	m.sendStops(out)
	out.Send(toClient, &messages.Progress{Workers: m.summaries(), Elapsed: out.Now(), Search: m.outline()})
	m.nextTick(out)
}

func (m *master) onReport(out outbox, report *messages.Report) {
	w := m.member(report.From.Worker)
	if w == nil || m.decided || !m.proved(w, report) || !m.record(report) {
		return
	}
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

// record enters a report's refutations in the ledger. Each is a fact, however late it
// comes and whatever became of its worker. It refuses a report with a malformed cube.
func (m *master) record(report *messages.Report) bool {
	cubes := slices.Concat(report.Refuted, report.Holding, report.Branches)
	if report.Scattering != nil {
		cubes = append(cubes, report.Scattering.Conjunctions...)
	}
	if !wellFormed(cubes, m.config.Formula, len(m.definitions)) {
		m.config.Log.WithField("worker", report.From.Worker).Warn("a malformed report was dropped")
		return false
	}
	for _, cube := range report.Refuted {
		m.ledger.Close(cube.Literals)
	}
	return true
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
	m.retire(w)
	m.send(out, toWorker(w.id()), &messages.Stop{})
	if len(m.live) == 0 {
		m.fail(out, "every worker kept failing, the last one with: "+w.summary.Failure)
	}
}

func (m *master) onDetection(detection *messages.Detection) {
	m.outcome.Rounds = max(m.outcome.Rounds, int64(detection.Rounds))
	m.outcome.Epochs = max(m.outcome.Epochs, int64(detection.Epochs))
	if detection.Quiet {
		m.plan.onQuiet(detection.Watch)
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
			Snapshot: w.snapshot, Contributes: slices.Contains(m.keeper.contributors, w), Mix: w.mix,
		})
	}
	m.due = m.due[:0]
}

// reissue returns what is open of a lost cube, less the pieces of it that workers hold.
func (m *master) reissue(cube cnf.Cube) []cnf.Cube {
	var taken []cnf.Cube
	for _, w := range m.live {
		// One that covers the whole cube is from before that was split off.
		taken = append(taken, slices.DeleteFunc(slices.Clone(w.work()), func(c cnf.Cube) bool { return len(c) <= len(cube) })...)
	}
	open := m.ledger.Open(cube, taken)
	m.outcome.Reissued += int64(len(open))
	return open
}

func (m *master) send(out outbox, to address, message messages.Message) {
	m.outcome.MasterBytes += int64(message.Size())
	out.Send(to, message)
}

func (m *master) nextTick(out outbox) {
	m.ticks++
	pause := tickEvery
	if m.decided {
		pause = remotePatience
	}
	out.After(pause, &messages.Tick{Serial: m.ticks})
}
