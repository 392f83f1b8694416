package actors

import (
	"slices"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/messages"
)

// keeper makes checkpoints. The ledger and the definitions are the master's own.
// Clauses and phases come from a few workers, and a checkpoint is valid with
// whatever part of them arrives.
type keeper struct {
	timer   messages.Serial
	serial  messages.Serial // of the snapshots
	open    bool
	awaited []*member

	clauses pool
	seen    *seen
	phases  map[messages.WorkerID]messages.Phases
	learned messages.Checkpoint // the clauses, phases and conflicts that were saved last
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

// askForSnapshots prefers the longest-serving workers, which know the most.
func (m *master) askForSnapshots() {
	k := &m.keeper
	k.serial++
	k.open, k.awaited, k.seen, k.phases = true, nil, new(seen), map[messages.WorkerID]messages.Phases{}
	for _, w := range m.live {
		if w.reported > 0 && len(k.awaited) < snapshotWorkers {
			w.snapshot, k.awaited = k.serial, append(k.awaited, w)
		}
	}
}

func (m *master) onSnapshot(s *messages.Snapshot) {
	k, w := &m.keeper, m.member(s.From.Worker)
	if !k.open || s.Serial != k.serial || !slices.Contains(k.awaited, w) {
		return
	}
	for glue, c := range cnf.Batch(s.Clauses).All() {
		if len(c) > 0 && k.seen.add(c) {
			k.clauses.add(c, glue, 0)
		}
	}
	if k.clauses.size() > 2*checkpointSize {
		k.clauses.keepBest(checkpointSize)
	}
	if p := k.phases[w.id()]; int(s.First) == len(p.Values) && len(s.Ranks) == len(s.Phases) && len(p.Values)+len(s.Phases) <= m.config.Formula.Vars() {
		k.phases[w.id()] = messages.Phases{Values: append(p.Values, s.Phases...), Ranks: append(p.Ranks, s.Ranks...)}
	}
	if s.Last {
		k.awaited = slices.DeleteFunc(k.awaited, func(other *member) bool { return other == w })
	}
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
	m.scheduleSave(out, m.config.SaveEvery)
}

// checkpoint returns nil if the proof that it would rest on could not be written.
func (m *master) checkpoint() *messages.Checkpoint {
	k := &m.keeper
	if k.clauses.size() > 0 {
		m.renewLearned()
	}
	k.open, k.awaited, k.clauses, k.seen, k.phases = false, nil, pool{}, nil, nil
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

// renewLearned tops the snapshots up with the best earlier clauses, to the earlier size.
// A worker that is new, or short of memory, must not wipe out days of learning.
func (m *master) renewLearned() {
	k := &m.keeper
	k.clauses.keepBest(checkpointSize)
	var earlier pool
	for glue, c := range cnf.Batch(k.learned.Clauses).All() {
		if k.seen.add(c) {
			earlier.add(c, glue, 0)
		}
	}
	earlier.keepBest(max(len(k.learned.Clauses)-k.clauses.size(), 0))
	k.learned.Clauses = append(k.clauses.batch(), earlier.batch()...)

	var conflicts int64
	var phases []messages.Phases
	for _, w := range m.members {
		conflicts = max(conflicts, w.summary.Counters.Conflicts)
		if p := k.phases[w.id()]; len(p.Values) > 0 {
			phases = append(phases, p)
		}
	}
	if m.config.Resume != nil {
		conflicts += m.config.Resume.Conflicts
	}
	if k.learned.Conflicts = conflicts; len(phases) > 0 {
		k.learned.Phases = phases
	}
}
