package actors

import (
	"cmp"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/messages"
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
	Auto
)

// dynamic reports whether workers split their cubes as they go.
func (s Strategy) dynamic() bool { return s == Master || s.steals() }

func (s Strategy) steals() bool { return s == Steal || s == Auto }

// ExternalEngine is the Engine of a Host whose refutations are taken on trust.
const ExternalEngine = "external"

// Config describes a run, and this host's part in it.
type Config struct {
	// Formula is the one that the workers solve.
	Formula *cnf.Formula
	// Simplified says that it is a reduction's. The master's host then has the Reduction.
	Simplified bool
	Reduction  *cnf.Reduction
	// Workers is the number on this host: at least 1 without a Network.
	Workers int
	// Cores, unless it is 0, is how many workers may run their engines at once.
	Cores    int
	Strategy Strategy
	// NewEngine makes the engine of each incarnation of each worker. Under Auto it makes the one that learns.
	NewEngine engine.Factory
	Seed      uint64
	Polarity  engine.Polarity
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
	Slice engine.Ticks
	// Network, if set, reaches other hosts.
	Network Network
	// Host describes this one, but for the number of its workers. If its ID is 0, the master is here.
	Host messages.Host
	// Resume, if set, is where an earlier run left off.
	Resume *messages.Checkpoint
	// Save, if set, gets a checkpoint every SaveEvery. The last one is in the outcome.
	Save      func(*messages.Checkpoint)
	SaveEvery time.Duration
	// Memory, unless it is 0, limits the bytes that the process holds.
	Memory memory.Size
	budget *memory.Budget // set by the runtime
	// Proving makes the workers send the steps of a proof. The master's host then needs
	// a Proof, which the caller flushes after the run.
	Proving bool
	Proof   *proof.Writer
	Log     *logrus.Logger
	// Progress is optional. Run calls it about once a second.
	Progress func(*messages.Progress)
	// Explain is optional. Run calls it when Auto has made a new choice.
	Explain func(choice string)
}

// hasPeers reports whether a worker may have others beside it.
func (c *Config) hasPeers() bool { return c.Workers > 1 || c.Network != nil }

func (c *Config) host() messages.Host {
	host := c.Host
	host.Workers = messages.WorkerID(c.Workers)
	return host
}

func (c *Config) slice() engine.Ticks { return cmp.Or(c.Slice, sliceTicks) }

// whole extends a model of Formula, and checks it against the clauses as they were read.
func (c *Config) whole(model cnf.Model) (cnf.Model, error) {
	if c.Reduction == nil {
		return model, c.Formula.Check(model)
	}
	model = c.Reduction.Extend(model)
	return model, c.Reduction.Original.Check(model)
}

// original returns the formula as it was read.
func (c *Config) original() *cnf.Formula {
	if c.Reduction == nil {
		return c.Formula
	}
	return c.Reduction.Original
}

// cast returns this host's actors, in the order in which they start.
func (c *Config) cast() (cast []placed) {
	host := c.host()
	if host.ID == 0 {
		cast = append(cast, placed{toMaster, newMaster(c)})
		if c.Strategy.steals() {
			cast = append(cast, placed{toDetector, &detector{}})
		}
	}
	cast = append(cast, placed{exchangeOf(host.ID), newExchange(c)})
	for id := host.First; host.Has(id); id++ {
		if c.Strategy.steals() {
			cast = append(cast, placed{toThief(id), newThief(c, id)})
		}
		cast = append(cast, placed{toWorker(id), newWorker(c, id)})
	}
	return cast
}
