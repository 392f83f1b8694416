package master

import (
	"slices"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// queuedPerWorker is how many cubes for each worker make the queue long enough.
const queuedPerWorker = 64

// queuePlan is the strategy "master" (Eberhardt and Lichman). Workers hand their branches to
// the master's queue, and get a cube from it when they have none. The newest cube goes out
// first, which keeps the queue as short as the stack of a depth-first search.
type queuePlan struct {
	planContext
	queue   []cnf.Cube
	waiting []*member
}

func newQueuePlan(c planContext) plan {
	return &queuePlan{planContext: c, queue: c.tree.ledger.Open(nil, nil)}
}

func (p *queuePlan) lose(cubes []cnf.Cube) {
	p.queue = append(p.queue, p.tree.reissue(cubes, p.members.live)...)
}

func (p *queuePlan) advance(_ actor.Outbox, w *member, report *messages.Report) {
	p.queue = append(p.queue, actor.UnpackCubes(report.Branches)...)
	p.waiting = slices.DeleteFunc(p.waiting, func(other *member) bool { return other == w || other.retired })
	if w.idle() {
		p.waiting = append(p.waiting, w)
	}
	w.demand = messages.NormalDemand
	if len(p.queue) >= queuedPerWorker*len(p.members.live) {
		w.demand = messages.NoDemand
	}
	p.serve()
	if len(p.waiting) == 0 {
		return
	}
	if len(p.waiting) == len(p.members.live) {
		// All workers are idle and have reported their refutations, yet the root is open. So a
		// branch was lost on its way here, and whatever the ledger has open goes out again.
		p.lose([]cnf.Cube{nil})
		p.serve()
		return
	}
	p.requestBranches()
}

func (p *queuePlan) serve() {
	for len(p.waiting) > 0 && len(p.queue) > 0 {
		last := len(p.queue) - 1
		if !p.tree.ledger.Closed(p.queue[last]) {
			p.orders.grant(p.waiting[0], messages.Grant{Cubes: actor.PackCubes(p.queue[last:])})
			p.waiting = p.waiting[1:]
		}
		p.queue = p.queue[:last]
	}
}

// requestBranches asks for a branch for each waiting worker, from those with the shortest cubes.
func (p *queuePlan) requestBranches() {
	depths := make(map[*member]int)
	var busy []*member
	for _, w := range p.members.live {
		if cubes := w.cubes(); len(cubes) > 0 {
			busy, depths[w] = append(busy, w), len(cubes[0])
		}
	}
	slices.SortStableFunc(busy, func(a, b *member) int { return depths[a] - depths[b] })
	for _, w := range busy[:min(len(busy), len(p.waiting))] {
		if w.demand != messages.UrgentDemand {
			w.demand = messages.UrgentDemand
			p.orders.markDue(w)
		}
	}
}
