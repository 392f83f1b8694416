package actors

import (
	"fmt"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/messages"
)

// work is the cubes that a worker holds. It takes from the top of the stack, and
// gives away from the bottom, where the largest piece is.
type work struct {
	busy        bool
	cube        cnf.Cube // the engine's, while busy
	age         int      // slices spent on it
	stack       []cnf.Cube
	definitions cnf.Definitions

	slices    messages.Serial
	scheduled bool // the latest Slice is in the mailbox
}

func (k *work) holding() []cnf.Cube {
	if k.busy {
		return append(slices.Clip(k.stack), k.cube)
	}
	return k.stack
}

// add keeps the stack in order of size.
func (k *work) add(cubes ...cnf.Cube) {
	k.stack = append(k.stack, cubes...)
	slices.SortStableFunc(k.stack, func(a, b cnf.Cube) int { return len(a) - len(b) })
}

func (k *work) takeLargest() cnf.Cube {
	cube := k.stack[0]
	k.stack = slices.Delete(k.stack, 0, 1)
	return cube
}

func (w *worker) accept(out outbox, grant *messages.Grant) {
	if grant.Replace {
		w.drop(nil)
	}
	w.books.granted = grant.Serial
	w.books.due = w.config.Strategy != Master // whose next report is near anyway
	if len(grant.Definitions) > len(w.work.definitions) {
		w.work.definitions = unpack(grant.Definitions)
	}
	w.work.add(unpack(grant.Cubes)...)
	if w.scout != nil || grant.Parts > 0 {
		// The next engine starts from the best clauses so far.
		w.trade.restore = w.trade.restore || w.engine != nil
		w.closeEngine()
	}
	if grant.Parts > 0 {
		w.startScout(out, int(grant.Parts))
	}
}

// drop gives up all work within a cube.
func (w *worker) drop(within cnf.Cube) {
	k := &w.work
	k.stack = slices.DeleteFunc(k.stack, func(c cnf.Cube) bool { return c.HasPrefix(within) })
	if k.busy && k.cube.HasPrefix(within) {
		k.busy = false
		w.engine.Assume(nil) // An external solver would go on otherwise.
		// Thieves look after themselves. Any other worker asks the master for more,
		// and so does one that leaves a quota unspent.
		w.books.due = w.books.due || len(k.stack) == 0 && (!w.config.Strategy.steals() || w.config.Conflicts > 0)
	}
}

func (w *worker) takeNextCube(out outbox) {
	k := &w.work
	if k.busy || len(k.stack) == 0 {
		return
	}
	w.startEngine()
	top := len(k.stack) - 1
	k.busy, k.cube, k.age, k.stack = true, k.stack[top], 0, k.stack[:top]
	w.engine.Define(k.definitions)
	w.engine.Assume(k.cube)
	w.offer(out)
}

// canWork is false while the master has not taken enough refutations or steps, which bounds them.
func (w *worker) canWork() bool {
	return w.state == serving && w.hasWork() && w.quotaLeft() > 0 && len(w.books.unacknowledged) < maxUnacknowledged &&
		!w.scribe.full()
}

func (w *worker) quotaLeft() int64 { return w.orders.Quota - w.totals().Conflicts }

// scheduleSlice reports whether a slice is coming.
func (w *worker) scheduleSlice(out outbox) bool {
	if k := &w.work; !k.scheduled && w.canWork() {
		k.slices++
		k.scheduled = true
		out.After(0, &messages.Slice{Incarnation: w.origin.Incarnation, Serial: k.slices})
	}
	return w.work.scheduled
}

func (w *worker) onSlice(out outbox, m *messages.Slice) {
	k := &w.work
	if m.Incarnation != w.origin.Incarnation || m.Serial != k.slices || !k.scheduled {
		return
	}
	if k.scheduled = false; !w.canWork() {
		return
	}
	limit := engine.Limit{Ticks: w.config.slice(), Conflicts: w.quotaLeft()}
	if w.mayBeRobbed() && w.config.Slice == 0 {
		limit.Ticks /= shortSlices
	}
	status := w.run(limit)
	k.age++
	if status == engine.Satisfiable {
		w.model = w.engine.Model()
		w.sendModelChunk(out)
		return
	}
	if w.scribe.end()-w.scribe.sent >= proofBatch {
		w.sendProof(out)
	}
	w.shareClauses(out)
	switch {
	case status == engine.Refuted:
		w.refute()
	case w.scout != nil:
		w.scatterIfDue(out)
	case w.config.Strategy.dynamic() && k.busy:
		w.branch()
	}
	w.readIfDue()
	w.books.due = w.books.due || w.quotaLeft() <= 0
}

// mayBeRobbed reports whether peers may be waiting for a branch.
func (w *worker) mayBeRobbed() bool {
	return w.config.Strategy.dynamic() && w.work.busy && (w.config.Strategy != Auto || w.orders.Mix.Cubes > wholeWorker/2)
}

func (w *worker) shareClauses(out outbox) {
	if !w.config.Share {
		return
	}
	w.trade.collect(w.engine.Export())
	if !w.mayBeRobbed() || w.work.slices%shortSlices == 0 {
		w.offer(out)
	}
}

// refute closes the shortest prefix of the cube that holds the core.
func (w *worker) refute() {
	core := w.engine.Core()
	prefix, ok := w.work.cube.PrefixHolding(core)
	if !ok {
		panic(fmt.Errorf("the core %v is no part of the cube %v", core, w.work.cube))
	}
	w.blend.refuted = len(prefix) == 0
	w.close(prefix)
	w.drop(prefix)
}

// branch keeps one piece of the engine's search on the stack, where that costs
// nothing, and feeds the master's queue.
func (w *worker) branch() {
	k, appetite := &w.work, w.orders.Appetite
	w.spare(appetite == messages.Hungry)
	// What the engine has refuted within its cube is known to nobody else, and lost
	// with it. Splitting a cube that takes long keeps that small.
	if k.age%slicesPerUnfolding == 0 && len(k.stack) < maxStack {
		w.split(false)
	}
	if len(k.stack) > 0 && (appetite == messages.Hungry || appetite == messages.Open && k.slices%slicesPerBranch == 0) {
		w.books.branches = append(w.books.branches, k.takeLargest())
		w.books.due, w.orders.Appetite = true, messages.Open
	}
}

// spare reports whether there is a cube to give away, and splits the engine's if
// need be. None goes before a slice was spent, so that work always advances.
func (w *worker) spare(force bool) bool {
	k := &w.work
	return k.busy && k.age > 0 && (len(k.stack) > 0 || w.split(force))
}

// split moves the largest open piece of the engine's cube to the stack.
func (w *worker) split(force bool) bool {
	for k := &w.work; ; {
		branch, ok := w.engine.Branch(force)
		if !ok {
			return false
		}
		other := k.cube.With(branch.Literal.Not())
		k.cube = k.cube.With(branch.Literal)
		if !branch.OtherRefuted {
			k.add(other)
			return true
		}
		w.close(other)
	}
}
