package actors

import (
	"slices"
	"time"

	"github.com/magpie-sat/magpie/messages"
)

// keeper makes checkpoints. The ledger and the definitions are the master's own.
// Clauses and phases come from a few workers, and a checkpoint is valid with
// whatever part of them arrives.
type keeper struct {
	timer        messages.Serial
	serial       messages.Serial // of the snapshots
	open         bool
	contributors []*member
	awaited      []*member

	snapshots snapshots
	learned   messages.Checkpoint // the clauses, phases and conflicts that were saved last
}

func (m *master) resume() {
	saved := m.config.Resume
	if saved == nil {
		return
	}
	m.definitions = unpack(saved.Definitions)
	for _, cube := range saved.Refuted {
		m.ledger.Close(cube.Literals)
	}
	m.keeper.learned = messages.Checkpoint{Clauses: saved.Clauses, Phases: saved.Phases, Conflicts: saved.Conflicts}
}

// repeatAnswer ends a run whose checkpoint is of one that had ended.
func (m *master) repeatAnswer(out outbox) {
	if m.ledger.Closed(nil) {
		m.decide(out, messages.Unsatisfiable)
	} else if saved := m.config.Resume; saved != nil && saved.Model != nil && m.config.original().Check(saved.Model.Values) == nil {
		m.outcome.Model = saved.Model.Values
		m.decide(out, messages.Satisfiable)
	}
}

func (m *master) scheduleSave(out outbox, delay time.Duration) {
	if m.config.Save != nil {
		m.keeper.timer++
		out.After(delay, &messages.Save{Serial: m.keeper.timer})
	}
}

func (m *master) onSave(out outbox, save *messages.Save) {
	switch {
	case save.Serial != m.keeper.timer || m.decided:
	case m.keeper.open:
		m.save(out)
	default:
		m.askForSnapshots()
		m.collect++
		for _, w := range m.live {
			m.order(w)
		}
		m.scheduleSave(out, snapshotPatience)
	}
}

// chooseContributors names the workers whose snapshots go into checkpoints: the
// longest-serving ones, which know the most, and the first of each further host. Their
// orders say so in advance, because a node that is told to leave cannot wait to be asked.
func (m *master) chooseContributors() {
	if m.config.Save == nil {
		return
	}
	var chosen []*member
	for _, w := range m.live {
		if len(chosen) < snapshotWorkers || len(chosen) < maxContributors && w.host != chosen[len(chosen)-1].host {
			chosen = append(chosen, w)
			m.order(w)
		}
	}
	m.keeper.contributors = chosen
}

func (m *master) askForSnapshots() {
	k := &m.keeper
	k.serial++
	k.open, k.awaited = true, nil
	for _, w := range k.contributors {
		if w.reported > 0 {
			w.snapshot, k.awaited = k.serial, append(k.awaited, w)
		}
	}
}

func (m *master) onSnapshot(out outbox, s *messages.Snapshot) {
	k, w := &m.keeper, m.member(s.From.Worker)
	asked := s.Serial == k.serial && slices.Contains(k.awaited, w)
	if w == nil || m.config.Save == nil || !asked && !s.Leaving {
		return
	}
	k.snapshots.add(s, m.config.Formula.Vars(), out.Now())
	if s.Last {
		k.stopAwaiting(w)
	}
}

func (k *keeper) stopAwaiting(w *member) {
	k.awaited = slices.DeleteFunc(k.awaited, func(other *member) bool { return other == w })
}

func (m *master) saveIfComplete(out outbox) {
	if m.keeper.open && !m.decided && len(m.keeper.awaited) == 0 && m.allCollected() {
		m.save(out)
	}
}

func (m *master) allCollected() bool {
	return !slices.ContainsFunc(m.live, func(w *member) bool { return w.collected != m.collect })
}

func (m *master) save(out outbox) {
	if checkpoint := m.checkpoint(); checkpoint != nil {
		out.Send(toClient, checkpoint)
	}
	m.keeper.snapshots.expire(out.Now())
	m.scheduleSave(out, m.config.SaveEvery)
}

// checkpoint returns nil if the proof that it would rest on could not be written.
func (m *master) checkpoint() *messages.Checkpoint {
	k := &m.keeper
	m.renewLearned()
	k.open, k.awaited = false, nil
	checkpoint := k.learned
	checkpoint.Definitions, checkpoint.Refuted = pack(m.definitions), pack(m.ledger.Refutations())
	checkpoint.External = m.config.Resume != nil && m.config.Resume.External ||
		len(checkpoint.Refuted) > 0 && slices.ContainsFunc(m.members, func(w *member) bool { return w.host.Engine == ExternalEngine })
	if m.outcome.Answer == messages.Satisfiable {
		checkpoint.Model = &messages.Phases{Values: m.outcome.Model}
	}
	if m.markProof(&checkpoint); m.proofFailure() != nil {
		return nil
	}
	return &checkpoint
}

// renewLearned keeps the earlier clauses and phases where no snapshot has brought any.
func (m *master) renewLearned() {
	k := &m.keeper
	if k.snapshots.empty() {
		return
	}
	clauses, phases := k.snapshots.take(k.learned.Clauses)
	k.learned.Clauses = clauses
	var conflicts int64
	for _, w := range m.members {
		conflicts = max(conflicts, w.summary.Counters.Conflicts)
	}
	if m.config.Resume != nil {
		conflicts += m.config.Resume.Conflicts
	}
	if k.learned.Conflicts = conflicts; len(phases) > 0 {
		k.learned.Phases = phases
	}
}
