package node

import (
	"slices"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/cluster/internal/shares"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

const (
	// lingerFor is how long a node keeps the formula of a run that has no workers here, since
	// the run that took them may be a short one.
	lingerFor host.Heartbeats = 20
	// crampedFor is how long a run waits for memory before the node declines it.
	crampedFor host.Heartbeats = 12
	// regrowAfter is when a run that had no room for all its share tries for more. Its workers have loaded by then.
	regrowAfter host.Heartbeats = 40
)

// balance follows every event, so the handlers need only change the state. It gives each run its
// share, but moves no worker until the run that gets it has its formula.
func (n *node) balance() {
	n.removeEnded()
	claims := make([]messages.Claim, len(n.runs))
	for i, p := range n.runs {
		claims[i] = p.claim()
	}
	// The masters' shares add up to this node's workers, except while they change.
	due, spare := shares.Apportion(n.Workers, claims), n.Workers
	for i, p := range n.runs {
		if p.ready() {
			spare -= due[i]
		}
	}
	if n.memoryWanted() {
		spare = 0
	}
	for i, p := range n.runs {
		kept := max(min(p.mayKeep()-due[i], spare), 0)
		spare -= kept
		p.shrink(due[i] + kept)
	}
	for i, p := range n.runs {
		n.grow(p, min(due[i], p.ceiling))
	}
}

// mayKeep returns the most workers that a run goes on with while no other can use them.
func (p *participation) mayKeep() int {
	if p.invite.Capped {
		return min(p.workers(), int(p.invite.Workers))
	}
	return p.workers()
}

func (n *node) memoryWanted() bool {
	return slices.ContainsFunc(n.runs, func(p *participation) bool { return p.cramped })
}

func (n *node) removeEnded() {
	memoryWanted := n.memoryWanted()
	for _, p := range n.runs {
		switch unused := p.invite.Workers == 0 && len(p.groups) == 0; {
		case p.failure != nil:
			n.withdraw(p)
		case p.orphaned():
			p.log().Warn("the master is lost")
			n.remove(p)
		case unused && (!p.ready() || memoryWanted || p.idleFor > lingerFor):
			p.log().Info("leaving a run to other nodes")
			n.remove(p)
			p.send(&messages.Goodbye{})
		}
	}
}

// grow takes a run's next step towards so many workers, as far as there is memory.
func (n *node) grow(p *participation, due int) {
	missing := due - p.workers()
	if missing <= 0 {
		p.cramped, p.crampedFor = false, 0
		return
	}
	if p.growIn > 0 || p.admitted() && !p.ready() {
		return
	}
	fit := min(n.roomFor(p), missing)
	p.cramped = fit == 0 && p.workers() == 0
	switch {
	case p.cramped && p.crampedFor > crampedFor:
		p.failure = crowdedError{n.budget.Usage().TooLarge}
	case p.cramped:
		p.growIn = 1
	case !p.admitted():
		p.fetch()
	case fit == 0:
		p.growIn = suspectAfter
	default:
		p.offer(fit)
		if fit < missing {
			p.growIn = regrowAfter
		}
	}
}

// roomFor returns how many more workers of a run fit into memory.
func (n *node) roomFor(p *participation) int {
	alone := len(n.runs) == 1 && len(p.groups) == 0
	switch {
	case !n.budget.Limited() || p.ready() && p.config.Host.Engine == runconfig.ExternalEngine || alone && !p.ready():
		return n.Workers
	case alone:
		return p.config.Workers // It may try even if the estimate is against it.
	}
	footprint, usage := p.invite.Footprint, n.budget.Usage()
	if !p.admitted() {
		usage.Used += memory.Size(footprint.Formula)
	}
	if len(p.groups) == 0 {
		return runconfig.WorkersBeside(footprint, usage)
	}
	footprint.First = footprint.Further
	return runconfig.WorkersIn(footprint, runconfig.TightRoom(usage))
}

type crowdedError struct{ limit memory.TooLargeError }

func (e crowdedError) Error() string { return "beside the node's other runs, " + e.limit.Error() }
