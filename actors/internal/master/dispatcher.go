package master

import (
	"slices"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// dispatcher sends the workers their orders. The other parts change a member and mark it as
// due. It then gets one message with all changes, after the master has handled the present one.
type dispatcher struct {
	members *membership
	tree    *cubeTree
	due     []*member
	// collection numbers the requests to all workers for a report at once.
	collection messages.Serial
}

func (d *dispatcher) markDue(w *member) {
	if !w.due {
		w.due, d.due = true, append(d.due, w)
	}
}

// grant gives a worker cubes, in place of any grant that it has not confirmed yet.
func (d *dispatcher) grant(w *member, grant messages.Grant) {
	w.grants++
	grant.Serial = w.grants
	w.grant = &grant
	d.markDue(w)
}

// collectReports asks every worker for a report at once.
func (d *dispatcher) collectReports() {
	d.collection++
	for _, w := range d.members.live {
		d.markDue(w)
	}
}

// allCollected reports whether every worker has answered the latest collectReports.
func (d *dispatcher) allCollected() bool {
	return !slices.ContainsFunc(d.members.live, func(w *member) bool { return w.collected != d.collection })
}

func (d *dispatcher) sendDue(out actor.Outbox) {
	for _, w := range d.due {
		w.due = false
		if w.retired || w.reported == 0 {
			continue
		}
		w.orders++
		closed := slices.DeleteFunc(slices.Clone(w.holding), func(c cnf.Cube) bool { return !d.tree.ledger.Closed(c) })
		out.Send(actor.Worker(w.id()), &messages.Orders{
			Incarnation: w.summary.From.Incarnation, Serial: w.orders, Acknowledged: w.reported,
			Quota: w.quota, Grant: w.grant, Closed: actor.PackCubes(closed), Collect: d.collection, Demand: w.demand,
			Snapshot: w.snapshot, Contributes: w.contributes, Mix: w.mix, LentCores: w.lentCores,
		})
	}
	d.due = d.due[:0]
}
