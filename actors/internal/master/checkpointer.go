package master

import (
	"slices"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

const (
	// SnapshotWorkers is how many of the longest-serving workers contribute to a checkpoint.
	SnapshotWorkers = 4
	// One worker of each further host contributes too, up to maxContributors in all.
	maxContributors = 16
	// snapshotTimeout is how long a checkpoint waits for the workers.
	snapshotTimeout = 2 * time.Second
)

// checkpointer makes checkpoints. The refutations and the definitions are the master's own.
// Clauses and phases come from the snapshots of a few workers. Each of those is a fact about
// the formula, so a checkpoint is valid with whatever part of them arrives.
type checkpointer struct {
	config  *runconfig.Config
	members *membership
	orders  *dispatcher
	tree    *cubeTree

	timer        messages.Serial // of the latest Save
	serial       messages.Serial // of the latest request for snapshots
	gathering    bool            // that request has not led to a checkpoint yet
	contributors []*member
	awaited      []*member // the contributors whose snapshots are not complete

	snapshots snapshots
	learned   messages.Checkpoint // the clauses, phases and conflicts that were saved last
}

func newCheckpointer(config *runconfig.Config, members *membership, orders *dispatcher, tree *cubeTree) *checkpointer {
	c := &checkpointer{config: config, members: members, orders: orders, tree: tree}
	if saved := config.Resume; saved != nil {
		c.learned = messages.Checkpoint{Clauses: saved.Clauses, Phases: saved.Phases, Conflicts: saved.Conflicts}
	}
	return c
}

// enabled is always true in a provisional run, whose last checkpoint is what the next generation starts from.
func (c *checkpointer) enabled() bool { return c.config.Save != nil || c.config.Provisional }

// setTimer replaces any timer that is running.
func (c *checkpointer) setTimer(out actor.Outbox, delay time.Duration) {
	if c.config.Save != nil {
		c.timer++
		out.After(delay, &messages.Save{Serial: c.timer})
	}
}

// onTimer starts to gather a checkpoint. If one is being gathered, its time is up, and it is
// saved with what has come. A request of the client's leaves that one its time.
func (c *checkpointer) onTimer(out actor.Outbox, save *messages.Save) {
	switch {
	case save.Asked && c.gathering, !save.Asked && save.Serial != c.timer:
	case c.gathering:
		c.save(out)
	default:
		c.askForSnapshots()
		c.orders.collectReports()
		c.setTimer(out, snapshotTimeout)
	}
}

// chooseContributors names the workers whose snapshots go into checkpoints: the longest-serving
// ones, which know the most, and the first of each further host. Their orders say so in
// advance, because a node that is told to leave cannot wait to be asked.
func (c *checkpointer) chooseContributors() {
	if !c.enabled() {
		return
	}
	for _, w := range c.contributors {
		w.contributes = false
	}
	var chosen []*member
	for _, w := range c.members.live {
		if len(chosen) < SnapshotWorkers || len(chosen) < maxContributors && w.host != chosen[len(chosen)-1].host {
			chosen, w.contributes = append(chosen, w), true
			c.orders.markDue(w)
		}
	}
	c.contributors = chosen
}

// askForSnapshots prepares the request, which the next Orders or Stop carries to each contributor.
func (c *checkpointer) askForSnapshots() {
	c.serial++
	c.gathering, c.awaited = true, nil
	for _, w := range c.contributors {
		if w.reported > 0 {
			w.snapshot, c.awaited = c.serial, append(c.awaited, w)
		}
	}
}

func (c *checkpointer) awaits(w *member) bool { return slices.Contains(c.awaited, w) }

func (c *checkpointer) stopAwaiting(w *member) {
	c.awaited = slices.DeleteFunc(c.awaited, func(other *member) bool { return other == w })
}

// onSnapshot takes a piece that was asked for, or that comes from a worker which is leaving.
func (c *checkpointer) onSnapshot(piece *messages.Snapshot, now time.Duration) {
	w := c.members.byID(piece.From.Worker)
	asked := piece.Serial == c.serial && c.awaits(w)
	if w == nil || !c.enabled() || !asked && !piece.Leaving {
		return
	}
	c.snapshots.add(piece, c.config.Formula.Vars(), now)
	if piece.Last {
		c.stopAwaiting(w)
	}
}

func (c *checkpointer) saveIfComplete(out actor.Outbox) {
	if c.gathering && len(c.awaited) == 0 && c.orders.allCollected() {
		c.save(out)
	}
}

// save sends a checkpoint to the client, which writes it to disk.
func (c *checkpointer) save(out actor.Outbox) {
	checkpoint := c.build()
	if checkpoint != nil {
		out.Send(actor.Client, checkpoint)
	}
	c.snapshots.expire(out.Now())
	c.setTimer(out, c.config.SaveEvery)
}

// build ends the gathering, and returns the checkpoint. It returns nil if the proof that the
// checkpoint would rest on could not be written.
func (c *checkpointer) build() *messages.Checkpoint {
	c.updateLearned()
	c.gathering, c.awaited = false, nil
	checkpoint := c.learned
	checkpoint.Definitions = actor.PackCubes(c.tree.definitions)
	checkpoint.Refuted = actor.PackCubes(c.tree.ledger.Refutations())
	hadExternal := slices.ContainsFunc(c.members.all, func(w *member) bool { return w.host.Engine == runconfig.ExternalEngine })
	checkpoint.External = c.config.Resume != nil && c.config.Resume.External || len(checkpoint.Refuted) > 0 && hadExternal
	c.tree.proof.mark(&checkpoint, inputOf(c.config))
	if c.tree.proof.err() != nil {
		return nil
	}
	// The proof takes no step after the empty clause, so it may lack those of the other facts.
	if c.tree.proof.refuted() && !c.tree.ledger.Closed(nil) && c.tree.close(nil) {
		return c.build()
	}
	return &checkpoint
}

// updateLearned takes in the snapshots. Where they have brought no clauses or no phases, the earlier ones stay.
func (c *checkpointer) updateLearned() {
	if c.snapshots.empty() {
		return
	}
	clauses, phases := c.snapshots.take(c.learned.Clauses)
	var conflicts int64
	for _, w := range c.members.all {
		conflicts = max(conflicts, w.summary.Counters.Conflicts)
	}
	if c.config.Resume != nil {
		conflicts += c.config.Resume.Conflicts
	}
	c.learned.Clauses, c.learned.Conflicts = clauses, conflicts
	if len(phases) > 0 {
		c.learned.Phases = phases
	}
}
