package live

import (
	"fmt"
	"runtime/debug"
	"slices"
	"sync/atomic"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

const (
	// The last worker frees memory again once the use has grown by this share of the limit.
	regrownShare = 0.03
	// A remedy gets this many checks to take effect, or a fifth of them if the limit is passed.
	remedyChecks = 15
	// shortestCheck is the least time between two checks.
	shortestCheck = 20 * time.Millisecond
)

// outOfMemory tells the guard of a worker whose engine was refused memory that it needed.
// The worker's next incarnation waits until the guard starts or dismisses it.
type outOfMemory struct {
	worker messages.WorkerID
	cause  memory.TooLargeError
	// searched says that the incarnation had got as far as a conflict, so a fresh one fits too.
	searched bool
}

// guard keeps a host within its memory. Its first remedy is to have the workers forget learned
// clauses (Shed). If that does not help, it dismisses them one by one, and it gives up when
// the last one alone is too much.
type guard struct {
	log     *logrus.Logger
	send    func(actor.Address, messages.Message)
	usage   func() memory.Usage
	tenant  *memory.Tenant
	ticker  *time.Ticker        // nil if memory has no limit
	workers []messages.WorkerID // those that are not dismissed

	wait   int         // checks until the last remedy has had its time
	shed   bool        // the last remedy was Shed, and memory has been tight ever since
	lowest memory.Size // the lowest use since that Shed
	// dismissed says that a worker has left since the last one was given a fresh start.
	dismissed bool
	left      *atomic.Int64 // counts those that are no longer among its workers
}

func newGuard(config *runconfig.Config, budget *memory.Budget, s *system) *guard {
	g := &guard{log: config.Log, send: s.send, tenant: config.Tenant, workers: actor.WorkersOf(config.ThisHost())}
	g.usage = func() memory.Usage {
		// Garbage is the cheapest thing to give up, so it is returned to the system before a
		// tight figure is believed. That is slow, and so is skipped while a remedy has its
		// time, and while the use has not grown since the last Shed.
		u := budget.Usage()
		if !tight(u) || g.wait > 0 || g.tenant.Spared() || g.shed && u.Used <= g.lowest {
			return u
		}
		debug.FreeOSMemory()
		return budget.Usage()
	}
	if budget.Limited() {
		g.ticker = time.NewTicker(g.pause(budget.Usage()))
	}
	return g
}

func tight(u memory.Usage) bool { return u.Used.Above(runconfig.TightShare, u.Limit) }

// pause returns the time until the next check: as long as the workers would need to make memory tight.
func (g *guard) pause(u memory.Usage) time.Duration {
	return max(memory.TimeToFill(runconfig.TightRoom(u), 1+len(g.workers)), shortestCheck)
}

func (g *guard) ticks() <-chan time.Time {
	if g.ticker == nil {
		return nil
	}
	return g.ticker.C
}

func (g *guard) stop() {
	if g.ticker != nil {
		g.ticker.Stop()
	}
}

// check applies the next remedy if memory is tight. It returns an error when none is left.
func (g *guard) check() error {
	g.wait = max(g.wait-1, 0)
	u := g.usage()
	full := u.Used > u.Limit
	if full {
		g.wait = min(g.wait, remedyChecks/5)
	}
	g.lowest = min(g.lowest, u.Used)
	if g.ticker != nil {
		g.ticker.Reset(g.pause(u))
	}
	regrown := (u.Used-g.lowest).Above(regrownShare, u.Limit) && g.lowest <= u.Limit
	switch {
	case !tight(u):
		g.shed = false
	case g.wait > 0 || g.tenant.Spared():
	case !g.shed || len(g.workers) <= 1 && regrown:
		g.log.WithField("used", u.Used.String()).WithField("limit", u.Limit.String()).Info("memory is short; forgetting learned clauses")
		for _, id := range g.workers {
			g.send(actor.Worker(id), &messages.Shed{})
		}
		g.shed, g.wait, g.lowest = true, remedyChecks, memory.Unlimited
	case len(g.workers) > 1:
		g.dismiss(g.workers[len(g.workers)-1])
	case full:
		g.stop()
		return fmt.Errorf("out of memory: %v are in use, and the limit is %v, even with one worker and few learned clauses; allow more memory", u.Used, u.Limit)
	default:
		g.wait = remedyChecks
	}
	return nil
}

// onOutOfMemory dismisses a worker that was refused memory. The last worker starts afresh
// instead, if it had room to search, or if another has left and so made room since its last try.
// That cannot go on for ever, as the master retires a worker that keeps failing.
func (g *guard) onOutOfMemory(s outOfMemory) error {
	switch {
	case !slices.Contains(g.workers, s.worker):
	case len(g.workers) > 1:
		g.dismiss(s.worker)
	case g.dismissed || s.searched:
		g.dismissed = false
		g.send(actor.Worker(s.worker), &messages.Start{})
	default:
		g.stop()
		return fmt.Errorf("out of memory, even with one worker: %w", s.cause)
	}
	return nil
}

// keep takes all but the first workers out of the guard's care, and returns them.
func (g *guard) keep(workers int) (others []messages.WorkerID) {
	workers = min(max(workers, 1), len(g.workers))
	g.workers, others = g.workers[:workers], g.workers[workers:]
	g.left.Add(int64(len(others)))
	return others
}

func (g *guard) dismiss(worker messages.WorkerID) {
	g.workers = slices.DeleteFunc(g.workers, func(id messages.WorkerID) bool { return id == worker })
	g.log.Warnf("memory is short; going on with %d workers on this host", len(g.workers))
	g.left.Add(1)
	g.send(actor.Worker(worker), &messages.Dismiss{})
	g.shed, g.wait, g.dismissed = false, remedyChecks, true
}
