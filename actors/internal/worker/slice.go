package worker

import (
	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// sliceTimer makes sure that at most one Slice is in the worker's mailbox. The worker sends
// itself one for each slice, so that it reads its other messages between two slices.
type sliceTimer struct {
	serial    messages.Serial // of the latest Slice
	scheduled bool            // that one is still in the mailbox
}

func (t *sliceTimer) schedule(out actor.Outbox, incarnation messages.Incarnation) {
	t.serial++
	t.scheduled = true
	out.After(0, &messages.Slice{Incarnation: incarnation, Serial: t.serial})
}

// onSlice runs the engine for one slice, and acts on the result.
func (w *Worker) onSlice(out actor.Outbox, m *messages.Slice) {
	if m.Incarnation != w.origin.Incarnation || m.Serial != w.slices.serial || !w.slices.scheduled {
		return
	}
	w.slices.scheduled = false
	if !w.canWork() {
		return
	}
	limit := engine.Limit{Ticks: w.config.SliceTicks(), Conflicts: w.quotaLeft()}
	short := w.othersMayWait() || w.othersAwaitClauses()
	if short && w.config.Slice == 0 {
		limit.Ticks /= runconfig.ShortSlices
	}
	wantedCores := w.engine.wantsCores()
	w.engine.borrow(w.orders.LentCores)
	status := w.engine.run(limit, w.mix.current())
	w.work.age++
	if status == engine.Satisfiable {
		w.state, w.model.values = answering, w.engine.current.Model()
		w.sendUntilAcknowledged(out, w.model.nextChunk())
		return
	}
	w.proof.link.SendIfLong(out, w.origin)
	if w.config.Share {
		w.sharer.collect(w.engine.current.Export())
		// A worker that has nothing to give learns slowly or not at all, and so can wait for its imports.
		if !short || len(w.sharer.unsent) > 0 && w.othersAwaitClauses() || w.slices.serial%runconfig.ShortSlices == 0 {
			w.sharer.offerIfDue(out)
		}
	}
	switch {
	case status == engine.Refuted:
		w.work.refute()
	case w.engine.simplifier != nil:
		w.reports.dueIf(w.engine.simplified() || w.engine.wantsCores() != wantedCores)
	case w.engine.scout != nil:
		scattered := w.engine.scout.scatterIfDue(out.Now())
		w.reports.dueIf(scattered)
	case w.config.Strategy.Splits() && w.work.busy:
		w.work.splitAhead(w.orders.Demand == messages.UrgentDemand)
		w.feedQueue()
	}
	measured := w.mix.measureIfDue(&w.engine)
	w.reports.dueIf(measured || w.quotaLeft() <= 0)
}

// slicesPerBranch is how often a worker hands the master a branch while its demand is normal.
const slicesPerBranch = 8

// feedQueue hands the master a branch, if its queue wants one.
func (w *Worker) feedQueue() {
	demand := w.orders.Demand
	wanted := demand == messages.UrgentDemand || demand == messages.NormalDemand && w.slices.serial%slicesPerBranch == 0
	if wanted && len(w.work.stack) > 0 {
		w.reports.handOver(w.work.takeShortest())
		w.orders.Demand = messages.NormalDemand // One branch answers an urgent demand.
	}
}

// canWork reports whether the worker may run a slice. It pauses while the master is behind
// with its refutations or its proof, since both would otherwise pile up without bound.
func (w *Worker) canWork() bool {
	return w.state == serving && w.mix.hasWork() && !w.engine.simplified() && w.quotaLeft() > 0 && !w.reports.full() && !w.proof.link.Full()
}

// quotaLeft returns how many more conflicts the master allows.
func (w *Worker) quotaLeft() int64 {
	spent := w.engine.totals()
	return w.config.QuotaLeft(w.orders.Quota, spent.Conflicts, spent.Ticks)
}

// othersMayWait reports whether other workers may be waiting for a branch from this one.
func (w *Worker) othersMayWait() bool {
	return w.config.Strategy.Splits() && w.work.busy && w.mix.mostlyCubes()
}

// othersAwaitClauses reports whether the worker has peers that gain from hearing of its clauses
// at once. Until they do, they are apt to learn the same.
func (w *Worker) othersAwaitClauses() bool {
	return w.config.Share && w.config.HasPeers() && w.engine.simplifier == nil
}
