package actors

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// queuePlan is the strategy "master" (Eberhardt and Lichman): workers hand their
// branches back, and ask for a cube when they have none. The newest goes out first,
// which keeps the queue as short as a depth-first search does.
type queuePlan struct {
	*master
	undetected
	queue   []cnf.Cube
	waiting []*member
}

func newQueuePlan(m *master) *queuePlan { return &queuePlan{master: m, queue: m.ledger.Open(nil, nil)} }

func (p *queuePlan) lose(cubes []cnf.Cube) {
	for _, cube := range cubes {
		p.queue = append(p.queue, p.reissue(cube)...)
	}
}

func (p *queuePlan) advance(_ outbox, w *member, report *messages.Report) {
	p.queue = append(p.queue, unpack(report.Branches)...)
	p.waiting = slices.DeleteFunc(p.waiting, func(other *member) bool { return other == w || other.retired })
	if w.idle() {
		p.waiting = append(p.waiting, w)
	}
	w.appetite = messages.Open
	if len(p.queue) >= queuedPerWorker*len(p.live) {
		w.appetite = messages.Full
	}
	p.serve()
	if len(p.waiting) == 0 {
		return
	}
	if len(p.waiting) == len(p.live) {
		// All are idle and have told all, yet the root is open: a branch was lost.
		p.lose([]cnf.Cube{nil})
		p.serve()
		return
	}
	p.beg()
}

func (p *queuePlan) serve() {
	for len(p.waiting) > 0 && len(p.queue) > 0 {
		last := len(p.queue) - 1
		if !p.ledger.Closed(p.queue[last]) {
			p.give(p.waiting[0], messages.Grant{Cubes: pack(p.queue[last:])})
			p.waiting = p.waiting[1:]
		}
		p.queue = p.queue[:last]
	}
}

// beg asks for a branch for each waiting worker, from those with the largest cubes.
func (p *queuePlan) beg() {
	depths := make(map[*member]int)
	busy := slices.DeleteFunc(slices.Clone(p.live), func(w *member) bool {
		work := w.work()
		if len(work) > 0 {
			depths[w] = len(work[0])
		}
		return len(work) == 0
	})
	slices.SortStableFunc(busy, func(a, b *member) int { return depths[a] - depths[b] })
	for _, w := range busy[:min(len(busy), len(p.waiting))] {
		if w.appetite != messages.Hungry {
			w.appetite = messages.Hungry
			p.order(w)
		}
	}
}
