package node

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// group is the workers that a node has added to a run at one time. To the run's actors it is a host. So a
// share grows by a further group and shrinks from the newest, and the workers that stay never notice.
type group struct {
	id      messages.HostID
	workers int // that have not been told to leave
	// accompanied says that the run has had another group here at the same time.
	accompanied bool
	offeredFor  host.Heartbeats
	// These are nil until the master's roster lists the group.
	session runconfig.Session
	cancel  context.CancelFunc
}

func (p *participation) workers() (total int) {
	for _, g := range p.groups {
		total += g.workers
	}
	return total
}

// offer makes a group. It has a new ID, because the master never takes back one that it has evicted.
func (p *participation) offer(workers int) {
	id := messages.HostID(rand.Uint64() | 1) // The ID 0 is the master's.
	p.groups, p.crampedFor = append(p.groups, &group{id: id, workers: workers}), 0
	for _, g := range p.groups {
		g.accompanied = len(p.groups) > 1
	}
	p.sendHello()
}

// shrink has all but so many workers hand their work back.
func (p *participation) shrink(keep int) {
	if p.workers() <= keep {
		return
	}
	for _, g := range slices.Backward(p.groups) {
		switch surplus := p.workers() - keep; {
		case surplus <= 0:
		case surplus >= g.workers || g.session == nil:
			p.stop(g)
		default:
			g.workers -= surplus
			g.session.Shrink(g.workers)
		}
	}
	p.log().WithField("workers", p.workers()).Info("giving up workers")
	p.sendHello()
}

// stop leaves a running group on the list until its last reports are sent.
func (p *participation) stop(g *group) {
	g.workers = 0
	if g.session == nil {
		p.drop(g)
	} else {
		g.cancel()
	}
}

func (p *participation) drop(g *group) {
	p.groups = slices.DeleteFunc(slices.Clone(p.groups), func(other *group) bool { return other == g })
}

// checkGroups withdraws the offers that have had no answer, so that they are made anew. It also counts the workers that memory has cost.
func (p *participation) checkGroups() {
	if p.idleFor++; len(p.groups) > 0 {
		p.idleFor = 0
	}
	for _, g := range p.groups {
		if g.offeredFor++; g.session == nil && g.offeredFor > host.NodeTimeout {
			p.drop(g)
		}
		if g.session != nil && g.session.Workers() < g.workers {
			g.workers = g.session.Workers()
			p.ceiling = p.workers()
		}
	}
}

func (p *participation) sendHello() {
	hello := &messages.Hello{Roster: p.roster}
	for _, g := range p.groups {
		offer := p.config.Host
		offer.ID, offer.Workers = g.id, messages.WorkerID(g.workers)
		hello.Hosts = append(hello.Hosts, offer)
	}
	p.send(hello)
}

func (p *participation) onRoster(roster *messages.Roster) {
	if !p.ready() || roster.Serial <= p.roster {
		return
	}
	p.roster = roster.Serial
	p.host.PassOn(p.run, roster)
	for _, g := range p.groups {
		switch i := slices.IndexFunc(roster.Hosts, func(h messages.Host) bool { return h.ID == g.id }); {
		case i >= 0 && g.session == nil:
			p.start(g, roster, roster.Hosts[i].First)
		case i >= 0:
			g.session.SetRoster(roster)
		case g.session != nil && g.workers > 0:
			p.log().Warn("the master had given this node up; joining again")
			p.stop(g)
		}
	}
}

// start runs a group's actors. The master has numbered its workers from first.
func (p *participation) start(g *group, roster *messages.Roster, first messages.WorkerID) {
	config := *p.config
	config.Host.ID, config.Host.First, config.Workers = g.id, first, g.workers
	for _, older := range p.groups[:slices.Index(p.groups, g)] {
		config.WorkersBefore += older.workers
	}
	session, err := p.host.NewSession(config)
	if err != nil {
		p.failure = err
		return
	}
	session.SetRoster(roster)
	detach := p.host.Attach(p.run, session)
	ctx, cancel := context.WithCancel(p.ctx)
	g.session, g.cancel = session, cancel
	p.log().WithField("workers", p.workers()).Info("working")
	p.tasks.Go(func() {
		defer cancel()
		_, err := session.Run(ctx)
		detach()
		p.post(func() { p.onStopped(g, err) })
	})
}

// onStopped leaves the run only if a group has failed on its own. Several run out of memory at once, where one might not.
func (p *participation) onStopped(g *group, err error) {
	p.drop(g)
	p.sendHello()
	switch {
	case err == nil:
	case p.workers() == 0 && !g.accompanied:
		p.failure = err
	default:
		p.log().Warnf("going on with fewer workers: %v", err)
		p.ceiling, p.growIn = max(p.workers(), 1), suspectAfter
	}
}
