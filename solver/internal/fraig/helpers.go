package fraig

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/crew"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Most queries are over in a moment, and the rest take most of the time. Those go to helpers on
// other cores, while the sweep goes on with the nodes that do not depend on them. A query reads only gates
// that are rebuilt, and those never change.

const (
	quickQuery = 20_000 // ticks
	// A helper hears from the sweep only between slices, so it takes several queries at once.
	maxBatch = 8
)

// helper has a prover of its own.
type helper struct {
	prover *prover
	meter  store.Meter
	steps  cnf.Steps

	task    *crew.Task // nil while it has no queries
	queries []query
	answers []answer
}

// helpers takes the hard queries of a sweep.
type helpers struct {
	sweep *sweep
	crew  *crew.Crew // may be nil
	all   []*helper
	queue []query
}

func (h *helpers) wanted() int {
	if h.crew == nil {
		return 0
	}
	return h.crew.Cores() - 1
}

// beforeHandingOver returns how many of a query's ticks the sweep should spend itself.
func (h *helpers) beforeHandingOver() ticks {
	if h.wanted() == 0 || len(h.queue) >= maxBatch*h.wanted() {
		return maxQuery
	}
	return ticks(h.sweep.store.Interval(quickQuery))
}

func (h *helpers) take(q query) {
	h.queue = append(h.queue, q)
	h.crew.KeepCores(true)
}

// catchUp collects the answers that have come, and hands out queries. If the sweep has nothing else
// to do, it first answers a query itself or waits for a helper.
func (h *helpers) catchUp(idle bool) {
	w := h.sweep
	if last := len(h.queue) - 1; idle && last >= 0 {
		q := h.queue[last]
		h.queue = h.queue[:last]
		w.conclude(q, w.prover.answer(q))
	} else if idle {
		h.awaitAny()
	}
	free := h.wanted() - len(h.all)
	for _, each := range h.all {
		if each.task != nil && each.task.Done() {
			h.collect(each)
		}
		if each.task == nil {
			free++
		}
	}
	for ; free > 0 && len(h.queue) > 0; free-- {
		if each := h.freeHelper(); each != nil {
			h.start(each, min((len(h.queue)+free)/(free+1), maxBatch))
		}
	}
}

func (h *helpers) awaitAny() {
	var tasks []*crew.Task
	for _, each := range h.all {
		if each.task != nil {
			tasks = append(tasks, each.task)
		}
	}
	if len(tasks) > 0 {
		h.crew.Await(&h.sweep.store.Meter, tasks...)
	}
}

// freeHelper makes a new one if need be. It returns nil if there is no room for that.
func (h *helpers) freeHelper() *helper {
	if i := slices.IndexFunc(h.all, func(each *helper) bool { return each.task == nil }); i >= 0 {
		return h.all[i]
	}
	w := h.sweep
	if !w.store.Config.Memory.Allows(bytesPerProverNode * memory.Size(len(w.stages))) {
		return nil
	}
	each := &helper{}
	var proof cnf.Lemmas
	if w.proof != nil {
		each.steps.To, proof = w.proof, &each.steps
	}
	each.prover = w.newProver(&each.meter, proof)
	h.all = append(h.all, each)
	return each
}

func (h *helpers) start(each *helper, count int) {
	each.queries, each.answers = append(each.queries[:0], h.queue[:count]...), each.answers[:0]
	h.queue = slices.Delete(h.queue, 0, count)
	each.task = &crew.Task{Meter: &each.meter}
	h.crew.Start(each.task, func() {
		for _, q := range each.queries {
			each.answers = append(each.answers, each.prover.answer(q))
		}
	})
}

func (h *helpers) collect(each *helper) {
	each.task = nil
	each.steps.Pass()
	for i, q := range each.queries {
		h.sweep.conclude(q, each.answers[i])
	}
}

// dismiss waits for the helpers, and takes their lemmas out of the proof.
func (h *helpers) dismiss() {
	for _, each := range h.all {
		if each.task != nil {
			h.crew.Await(&h.sweep.store.Meter, each.task)
			h.collect(each)
		}
		each.prover.forgetLemmas()
		each.steps.Pass()
	}
	if h.crew != nil {
		h.crew.KeepCores(false)
	}
}
