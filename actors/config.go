package actors

import (
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/proof"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// Strategy is a way to divide the search between the workers.
type Strategy uint8

// The strategies. docs/strategies.md describes them.
const (
	Portfolio Strategy = iota
	Master
	Steal
	Partition
	Safe
	Repeated
)

// dynamic reports whether workers split their cubes as they go.
func (s Strategy) dynamic() bool { return s == Master || s == Steal }

// Config describes a run.
type Config struct {
	Formula *cnf.Formula
	// Workers is at least 1, and exactly 1 with a Proof.
	Workers int
	// Cores, unless it is 0, is how many workers may run their engines at once.
	Cores    int
	Strategy Strategy
	// NewEngine makes the engine of each incarnation of each worker.
	NewEngine solver.Factory
	Seed      uint64
	// Share passes learned clauses between workers, and on to restarted ones.
	Share bool
	// RandomVictims makes thieves ask any worker, instead of one with much work.
	RandomVictims bool
	// ScatterTime is how long a scout searches before it scatters.
	ScatterTime time.Duration
	// Conflicts limits the total over all workers, unless it is 0.
	Conflicts int64
	// Slice, unless it is 0, replaces the length of a slice. Tests shorten it, so
	// that tiny formulas are split too.
	Slice solver.Ticks
	// Proof is optional. The caller flushes it after the run.
	Proof *proof.Writer
	Log   *logrus.Logger
	// Progress is optional. Run calls it about once a second.
	Progress func(workers []messages.Summary)
}

// has reports whether id is a worker of this run.
func (c *Config) has(id messages.WorkerID) bool { return id < messages.WorkerID(c.Workers) }

func (c *Config) slice() solver.Ticks {
	switch {
	case c.Slice > 0:
		return c.Slice
	case c.Strategy.dynamic():
		return sliceTicks / shortSlices
	default:
		return sliceTicks
	}
}

// cast returns the actors of a run, in the order in which they start.
func (c *Config) cast() []placed {
	cast := []placed{{toMaster, newMaster(c)}, {toExchange, newExchange(c)}}
	if c.Strategy == Steal {
		cast = append(cast, placed{toDetector, &detector{config: c}})
		for id := range messages.WorkerID(c.Workers) {
			cast = append(cast, placed{toThief(id), newThief(c, id)})
		}
	}
	for id := range messages.WorkerID(c.Workers) {
		cast = append(cast, placed{toWorker(id), newWorker(c, id)})
	}
	return cast
}
