package actors

import (
	"fmt"
	"runtime/debug"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/memory"
	"github.com/magpie-sat/magpie/internal/messages"
)

// Shares of the limit on memory.
const (
	tightShare   = 0.8
	regrownShare = 0.03
)

// A remedy gets so many checks to take effect, or a fifth of them if memory is full.
const remedyChecks = 15

// WorkersThatFit returns how many of the wanted workers have room for their copies
// of the formula beside what the process holds already.
func WorkersThatFit(f *cnf.Formula, limit memory.Size, wanted int) (int, error) {
	if limit == 0 || wanted == 0 {
		return wanted, nil
	}
	each := 100*float64(f.Vars()) + 30*float64(f.Len()) + 8*float64(f.Literals()) + 1e5 // bytes, as measured
	used := memory.Used()
	// The estimate is rough, so one worker may try unless it is far off.
	if (used + memory.Size(each/2)).Above(memory.FullShare, limit) {
		return 0, memory.TooLargeError(limit)
	}
	return int(min(float64(wanted), max((tightShare*float64(limit)-float64(used))/each, 1))), nil
}

// guard keeps a host within its memory: it has the workers shed learned clauses, then
// dismisses them one by one, and gives up when the last one alone is too much.
type guard struct {
	config  *Config
	send    func(address, messages.Message)
	used    func() memory.Size
	ticker  *time.Ticker
	workers []messages.WorkerID

	wait   int         // checks until the last remedy has had its time
	shed   bool        // that was shedding, and it has not helped yet
	lowest memory.Size // since then
}

func newGuard(config *Config, s *system) *guard {
	g := &guard{config: config, send: s.send, workers: workersOf(config.host())}
	g.used = func() memory.Size {
		// Garbage is the cheapest thing to give up. A remedy leaves some behind.
		if used := memory.Used(); !g.above(used, tightShare) || g.wait > 0 || g.shed && used <= g.lowest {
			return used
		}
		debug.FreeOSMemory()
		return memory.Used()
	}
	if config.Memory > 0 {
		g.ticker = time.NewTicker(g.pause(memory.Used()))
	}
	return g
}

// pause is as long as the workers would need to fill the room that is left. Each
// check wakes a thread, and takes a worker's core for a moment.
func (g *guard) pause(used memory.Size) time.Duration {
	const fastestGrowth = 2 << 30 // bytes a second, of one worker
	seconds := (tightShare*float64(g.config.Memory) - float64(used)) / fastestGrowth / float64(1+len(g.workers))
	return max(time.Duration(min(seconds, 1)*float64(time.Second)), memory.SampleEvery)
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

func (g *guard) above(used memory.Size, share float64) bool {
	return used.Above(share, g.config.Memory)
}

func (g *guard) check() error {
	g.wait = max(g.wait-1, 0)
	used := g.used()
	if g.above(used, memory.FullShare) {
		g.wait = min(g.wait, remedyChecks/5)
	}
	g.lowest = min(g.lowest, used)
	if g.ticker != nil {
		g.ticker.Reset(g.pause(used))
	}
	log := g.config.Log.WithField("used", used.String()).WithField("limit", g.config.Memory.String())
	switch {
	case !g.above(used, tightShare):
		g.shed = false
	case g.wait > 0:
	case !g.shed || len(g.workers) <= 1 && g.above(used-g.lowest, regrownShare) && !g.above(g.lowest, memory.FullShare):
		log.Info("memory is short; forgetting learned clauses")
		for _, id := range g.workers {
			g.send(toWorker(id), &messages.Shed{})
		}
		g.shed, g.wait, g.lowest = true, remedyChecks, memory.Unlimited
	case len(g.workers) > 1:
		last := len(g.workers) - 1
		log.Warnf("memory is short; going on with %d workers on this host", last)
		g.send(toWorker(g.workers[last]), &messages.Dismiss{})
		g.workers, g.shed, g.wait = g.workers[:last], false, remedyChecks
	case g.above(used, memory.FullShare):
		g.stop()
		return fmt.Errorf("out of memory: %v are in use, and the limit is %v, even with one worker and few learned clauses; allow more memory", used, g.config.Memory)
	default:
		g.wait = remedyChecks
	}
	return nil
}
