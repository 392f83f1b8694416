package master

import (
	"slices"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// stealPlan is the strategy "steal". The master gives out the empty cube, and thieves spread
// the work. When the detector finds all workers idle, the master collects their last
// refutations. Whatever the ledger still has open then was lost, and goes out again.
type stealPlan struct {
	planContext
	takesCubes func(*member) bool
	unplaced   []cnf.Cube      // open cubes that no worker has
	watch      *messages.Watch // nil while the detector's findings are of no use
	watches    messages.Serial
	collecting bool // the detector has found all idle, and the last reports are awaited
}

func newStealPlan(c planContext) plan { return stealAmong(c, func(*member) bool { return true }) }

// stealAmong returns a plan that grants cubes only to the workers that take them.
func stealAmong(c planContext, takesCubes func(*member) bool) *stealPlan {
	return &stealPlan{planContext: c, takesCubes: takesCubes, unplaced: c.tree.ledger.Open(nil, nil)}
}

func (p *stealPlan) lose(cubes []cnf.Cube) {
	p.watch = nil
	p.unplaced = append(p.unplaced, p.tree.reissue(cubes, p.members.live)...)
}

func (p *stealPlan) advance(out actor.Outbox, w *member, _ *messages.Report) {
	if p.collecting && p.orders.allCollected() {
		// All are idle and have reported, yet the root is open, or the master would have ended the
		// run. So some cubes were lost, and all that is open of the whole formula goes out again.
		var wholeFormula cnf.Cube
		p.collecting = false
		p.lose([]cnf.Cube{wholeFormula})
	}
	if p.watch != nil {
		return
	}
	p.place(w)
	for _, other := range p.members.live {
		p.place(other)
	}
	// The detector counts only the cubes that go between workers, and would miss a grant that is
	// under way. So it starts once all grants are confirmed.
	if len(p.unplaced) == 0 && len(p.members.live) > 0 && !slices.ContainsFunc(p.members.live, func(w *member) bool { return w.grant != nil }) {
		p.startWatch(out)
	}
}

func (p *stealPlan) place(w *member) {
	if n := min(len(p.unplaced), cubesPerGrant); n > 0 && w.available() && p.takesCubes(w) {
		p.orders.grant(w, messages.Grant{Cubes: actor.PackCubes(p.unplaced[:n])})
		p.unplaced = p.unplaced[n:]
	}
}

func (p *stealPlan) startWatch(out actor.Outbox) {
	p.watches++
	p.watch = &messages.Watch{Serial: p.watches}
	for _, w := range p.members.live {
		p.watch.Ring = append(p.watch.Ring, w.id())
	}
	p.resendWatch(out)
}

func (p *stealPlan) resendWatch(out actor.Outbox) {
	if p.watch != nil {
		out.Send(actor.Detector, p.watch)
	}
}

func (p *stealPlan) onQuiet(watch messages.Serial) {
	if p.watch == nil || watch != p.watch.Serial || p.collecting {
		return
	}
	p.collecting = true
	p.orders.collectReports()
}
