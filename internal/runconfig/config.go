// Package runconfig describes a run of the actors. It is the contract between package
// actors and those of our own packages that start runs, and it is internal so that it
// may change in any release.
package runconfig

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/messages"
)

const (
	// DefaultSlice is a few milliseconds of work: long enough to hide the cost of a
	// message, and short enough for a worker to stop and to share clauses promptly.
	DefaultSlice engine.Ticks = 200_000
	// ShortSlices is the number of parts into which a slice is cut while other workers may
	// be waiting for a branch, since a worker reads its messages only between slices.
	ShortSlices = 4
)

// Simplifier is the worker that simplifies in a provisional run. It is the first, because a host
// that is short of memory dismisses its workers from the last.
const Simplifier messages.WorkerID = 0

// ExternalEngine is the Engine of a Host that runs another solver as a child process.
// Its refutations come without a proof, and are taken on trust.
const ExternalEngine = "external"

// Config describes a run, and this host's part in it.
type Config struct {
	// Formula is the one that the workers solve.
	Formula *cnf.Formula
	// Simplified says that Formula came from the simplifier. The master's host then also
	// has the Reduction, which turns a model of Formula into one of the input.
	Simplified bool
	Reduction  *cnf.Reduction
	// Provisional says that the worker Simplifier reduces Formula while the others search it. The
	// run then ends, as superseded, when that worker is through. The master's host also has the Simplification.
	Provisional    bool
	Simplification engine.Simplification
	// Workers is the number of workers on this host. Without a Network it must be at least 1.
	Workers int
	// WorkersBefore are those that a node had in the run when it added these.
	WorkersBefore int
	// Cores, unless it is 0, is how many workers may run their engines at once.
	Cores int
	// SharedCores, if set, takes the place of Cores. All runs of a node hold a place in it for each slice, so they take turns.
	SharedCores chan struct{}
	// SpareCores have no worker in a provisional run, so the simplifier may always use them.
	SpareCores int
	// Strategy is one of Runtimes.Strategies.
	Strategy Strategy
	// NewEngine makes the engine of each incarnation of each worker. Under a strategy that
	// mixes methods, it makes only the engine that learns clauses.
	NewEngine engine.Factory
	Seed      uint64
	Polarity  engine.Polarity
	// Share passes learned clauses between workers, and on to restarted ones.
	Share bool
	// RandomVictims makes thieves ask any worker, instead of one with much work.
	RandomVictims bool
	// ScatterTime is how long a scout searches before it scatters the formula into parts.
	ScatterTime time.Duration
	// Conflicts limits the total over all workers, unless it is 0.
	Conflicts int64
	// Slice, unless it is 0, replaces DefaultSlice. Tests shorten it, so that tiny formulas are split too.
	Slice engine.Ticks
	// Eager is that of engine.Config, for tests.
	Eager bool
	// Network, if set, reaches other hosts.
	Network Network
	// Host describes this host, except that Workers above gives the number of its workers.
	// The master runs on the host whose ID is 0.
	Host messages.Host
	// Resume, if set, is where an earlier run left off.
	Resume *messages.Checkpoint
	// Save, if set, gets a checkpoint every SaveEvery, and a last one when the run ends.
	Save      func(*messages.Checkpoint)
	SaveEvery time.Duration
	// SaveNow, if set, asks for a checkpoint out of turn. Runs in virtual time ignore it.
	SaveNow <-chan struct{}
	// Memory, unless it is 0, limits the bytes that the process holds.
	Memory memory.Size
	// Tenant is set if other runs may share that memory.
	Tenant *memory.Tenant
	// Proof, if set, is the log of this generation. On the master's host the caller flushes it after the run.
	Proof *proof.Log
	// Lockstep says that the workers run at once, but must not affect each other except by messages.
	Lockstep bool
	Log      *logrus.Logger
	// Progress, if set, is called about once a second.
	Progress func(*messages.Progress)
	// Explain, if set, is called whenever the strategy auto divides the workers anew.
	Explain func(choice string)
}

// Check returns an error if the fields contradict each other.
func (c *Config) Check() error {
	switch {
	case c.Strategy.Name == "":
		return errors.New("a run needs a strategy")
	case c.Workers < 1 && c.Network == nil:
		return errors.New("a run needs at least one worker, or a cluster")
	case c.Host.ID == 0 && c.Provisional != (c.Simplification != nil):
		return errors.New("a provisional run and a simplification go together")
	case c.Resume != nil && !c.WellFormed(slices.Concat(c.Resume.Definitions, c.Resume.Refuted), len(c.Resume.Definitions)):
		return errors.New("the checkpoint has variables that the formula lacks")
	}
	return nil
}

// WellFormed reports whether cubes from a file or another host are safe to use. They may
// mention only the formula's variables and the given number of defined ones, and none may
// be longer than the number of literals that exist.
func (c *Config) WellFormed(cubes []messages.Cube, definitions int) bool {
	return !slices.ContainsFunc(cubes, func(cube messages.Cube) bool {
		return len(cube.Literals) > 2*(c.Formula.Vars()+definitions) || hasUnknown(c.Formula, cube.Literals, definitions)
	})
}

// SharesOneSearch reports whether CDCL workers search the same cube and share their clauses.
func (c *Config) SharesOneSearch() bool { return c.Strategy.Overlaps && c.Share }

// Teamed reports whether the workers are CDCL engines that search a simplified formula as a team.
func (c *Config) Teamed() bool {
	return c.Simplified && c.SharesOneSearch() && (c.Host.Engine == "auto" || c.Host.Engine == "cdcl")
}

// HasPeers reports whether a worker may have other workers beside it, now or later.
func (c *Config) HasPeers() bool { return c.Workers > 1 || c.Network != nil }

// ThisHost returns Host with the number of its workers filled in.
func (c *Config) ThisHost() messages.Host {
	host := c.Host
	host.Workers = messages.WorkerID(c.Workers)
	return host
}

// SliceTicks returns the length of a slice in this run.
func (c *Config) SliceTicks() engine.Ticks { return cmp.Or(c.Slice, DefaultSlice) }
