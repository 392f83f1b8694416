package actors

import (
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/messages"
)

// Shares of the limit on memory.
const (
	tightShare   = 0.8
	regrownShare = 0.03
)

const (
	// A remedy gets so many checks to take effect, or a fifth of them if memory is full.
	remedyChecks = 15
	// smallEngine is the size, in bytes, of an engine that fits in the margin which the heap keeps of the address space.
	smallEngine = 1 << 20
	// shortestCheck is the least time between two checks.
	shortestCheck = 20 * time.Millisecond
)

// WorkersThatFit returns how many of the wanted workers have room for their copies
// of the formula beside what the process holds already.
func WorkersThatFit(f *cnf.Formula, limit memory.Size, wanted int) (int, error) {
	budget := memory.NewBudget(limit)
	if !budget.Limited() || wanted == 0 {
		return wanted, nil
	}
	each := 100*float64(f.Vars()) + 30*float64(f.Len()) + 8*float64(f.Literals()) + 1e5 // bytes, as measured
	usage := budget.Usage()
	// The estimate is rough, so one worker may try unless it is far off.
	fitsInMargin := usage.TooLarge.AddressSpace && each < smallEngine
	if !fitsInMargin && usage.Used+memory.Size(each/3) > usage.Limit {
		return 0, usage.TooLarge
	}
	return int(min(float64(wanted), max((tightShare*float64(usage.Limit)-float64(usage.Used))/each, 1))), nil
}

// starvation tells the guard of a worker whose engine was refused memory that it needed.
// The worker's next incarnation waits until the guard starts or dismisses it.
type starvation struct {
	worker messages.WorkerID
	cause  memory.TooLargeError
}

// guard keeps a host within its memory: it has the workers shed learned clauses, then
// dismisses them one by one, and gives up when the last one alone is too much.
type guard struct {
	config  *Config
	send    func(address, messages.Message)
	usage   func() memory.Usage
	ticker  *time.Ticker
	workers []messages.WorkerID

	wait   int         // checks until the last remedy has had its time
	shed   bool        // that was shedding, and it has not helped yet
	lowest memory.Size // since then
	// dismissed says that a worker has left since the last one was given a fresh start.
	dismissed bool
}

func newGuard(config *Config, s *system) *guard {
	g := &guard{config: config, send: s.send, workers: workersOf(config.host())}
	g.usage = func() memory.Usage {
		// Garbage is the cheapest thing to give up. A remedy leaves some behind.
		u := config.budget.Usage()
		if !tight(u) || g.wait > 0 || g.shed && u.Used <= g.lowest {
			return u
		}
		debug.FreeOSMemory()
		return config.budget.Usage()
	}
	if config.budget.Limited() {
		g.ticker = time.NewTicker(g.pause(config.budget.Usage()))
	}
	return g
}

func tight(u memory.Usage) bool { return u.Used.Above(tightShare, u.Limit) }

// pause is as long as the workers would need to make memory tight.
func (g *guard) pause(u memory.Usage) time.Duration {
	room := memory.Size(tightShare*float64(u.Limit)) - u.Used
	return max(memory.TimeToFill(room, 1+len(g.workers)), shortestCheck)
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
	case g.wait > 0:
	case !g.shed || len(g.workers) <= 1 && regrown:
		g.config.Log.WithField("used", u.Used.String()).WithField("limit", u.Limit.String()).Info("memory is short; forgetting learned clauses")
		for _, id := range g.workers {
			g.send(toWorker(id), &messages.Shed{})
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

// relieve dismisses a starved worker. The last one starts afresh instead, if another has
// made room since its last try.
func (g *guard) relieve(s starvation) error {
	switch {
	case !slices.Contains(g.workers, s.worker):
	case len(g.workers) > 1:
		g.dismiss(s.worker)
	case g.dismissed:
		g.dismissed = false
		g.send(toWorker(s.worker), &messages.Start{})
	default:
		g.stop()
		return fmt.Errorf("out of memory, even with one worker: %w", s.cause)
	}
	return nil
}

func (g *guard) dismiss(worker messages.WorkerID) {
	g.workers = slices.DeleteFunc(g.workers, func(id messages.WorkerID) bool { return id == worker })
	g.config.Log.Warnf("memory is short; going on with %d workers on this host", len(g.workers))
	g.send(toWorker(worker), &messages.Dismiss{})
	g.shed, g.wait, g.dismissed = false, remedyChecks, true
}
