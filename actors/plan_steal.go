package actors

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// stealPlan is the strategy "steal". The master gives out the empty cube, and
// thieves spread the work. When the detector finds all quiet, the master collects
// the last refutations. What the ledger then has open was lost, and goes out again.
type stealPlan struct {
	*master
	unplaced   []cnf.Cube
	watch      *messages.Watch // nil while the detector's findings are of no use
	watches    messages.Serial
	collecting bool
	takesCubes func(*member) bool
}

func newStealPlan(m *master) *stealPlan {
	return &stealPlan{master: m, unplaced: m.ledger.Open(nil, nil), takesCubes: func(*member) bool { return true }}
}

func (p *stealPlan) lose(cubes []cnf.Cube) {
	p.watch = nil
	for _, cube := range cubes {
		p.unplaced = append(p.unplaced, p.reissue(cube)...)
	}
}

func (p *stealPlan) advance(out outbox, w *member, _ *messages.Report) {
	if p.collecting && p.allCollected() {
		p.collecting = false
		p.lose([]cnf.Cube{nil})
	}
	if p.watch != nil {
		return
	}
	p.place(w)
	for _, other := range p.live {
		p.place(other)
	}
	// The ring does not count the master's grants, so it starts after they have arrived.
	if len(p.unplaced) == 0 && len(p.live) > 0 && !slices.ContainsFunc(p.live, func(w *member) bool { return w.grant != nil }) {
		p.startWatch(out)
	}
}

func (p *stealPlan) place(w *member) {
	if n := min(len(p.unplaced), cubesPerGrant); n > 0 && w.available() && p.takesCubes(w) {
		p.give(w, messages.Grant{Cubes: pack(p.unplaced[:n])})
		p.unplaced = p.unplaced[n:]
	}
}

func (p *stealPlan) startWatch(out outbox) {
	p.watches++
	p.watch = &messages.Watch{Serial: p.watches}
	for _, w := range p.live {
		p.watch.Ring = append(p.watch.Ring, w.id())
	}
	p.remind(out)
}

func (p *stealPlan) remind(out outbox) {
	if p.watch != nil {
		p.send(out, toDetector, p.watch)
	}
}

func (p *stealPlan) onQuiet(watch messages.Serial) {
	if p.watch == nil || watch != p.watch.Serial || p.collecting {
		return
	}
	p.collecting = true
	p.collect++
	for _, w := range p.live {
		p.order(w)
	}
}
