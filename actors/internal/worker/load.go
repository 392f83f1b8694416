package worker

import (
	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/messages"
)

// loadNotifier keeps the worker's own thief informed. The thief answers other thieves with the
// depth, and goes looking for a cube whenever a new idle period starts.
type loadNotifier struct {
	origin      messages.Origin
	latest      messages.Load
	upToDate    bool // each heartbeat clears this, in case the latest Load was lost
	idlePeriods messages.Serial
}

// update sends a Load, unless the thief knows all this already.
func (n *loadNotifier) update(out actor.Outbox, depth messages.Depth, wantsCube bool) {
	wantedCube := n.latest.IdlePeriod != 0
	if n.upToDate && depth == n.latest.Depth && wantsCube == wantedCube {
		return
	}
	load := messages.Load{Incarnation: n.origin.Incarnation, Serial: n.latest.Serial + 1, Depth: depth}
	if wantsCube {
		if !wantedCube {
			n.idlePeriods++
		}
		load.IdlePeriod = n.idlePeriods
	}
	n.latest, n.upToDate = load, true
	out.Send(actor.Thief(n.origin.Worker), &load)
}
