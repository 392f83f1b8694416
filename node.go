package magpie

import (
	"context"
	"log/slog"
	"time"

	"github.com/magpie-sat/magpie/internal/run"
	"github.com/magpie-sat/magpie/internal/runconfig"
)

// Cluster says how a host takes part in one. Addresses are HOST:PORT, and a host
// uses that port and the next one.
type Cluster struct {
	Listen string
	// Advertise is how others reach this host, if not at Listen.
	Advertise string
	// Join names any hosts of the pool. They need not be up yet.
	Join []string
	// Secret must be the same on all hosts. It may be empty if Listen is a loopback address.
	Secret string
	// Name is that of the pool, and may be empty. Hosts with different names never work together.
	Name string
}

// NewSecret returns a random secret for a cluster.
func NewSecret() string { return run.NewSecret() }

// NodeOptions set up a node. Their fields mean what those of Options do.
type NodeOptions struct {
	Cluster Cluster
	Workers int
	// Command serves as the engine in the runs that allow one. A master cannot set it.
	Command []string
	Memory  int64
	Logger  *slog.Logger
	// IdleExit, unless it is 0, ends the call once the pool has had no master for so long.
	IdleExit time.Duration
	// Progress, if set, is called at the start and then about once a second. The node waits for it.
	Progress func(NodeProgress)
}

// NodeProgress is the state of a node.
type NodeProgress struct {
	// Address is where the other hosts reach it.
	Address string
	// Workers is how many it lends in all.
	Workers int
	// Nodes and Masters count those of the pool, this node too.
	Nodes, Masters int
	// Runs are those that it takes part in, with their workers on this node.
	Runs []PoolRun
	// Joined counts the runs that it has joined so far, and Declined those of them that it could not serve.
	// A formula is one run while it is simplified, and another after that.
	Joined, Declined int64
}

// PoolRun is a run with its share of a pool, or of one node.
type PoolRun struct {
	// Master names the run's master.
	Master   string
	Priority int
	Workers  int
	// Own marks the run whose Progress this is.
	Own bool
	// Preparing says that the node is still loading its formula.
	Preparing bool
}

func newPoolRuns(runs []runconfig.PoolRun) (converted []PoolRun) {
	for _, r := range runs {
		converted = append(converted, PoolRun(r))
	}
	return converted
}

// ServeNode puts this host's cores to work for the masters of its pool. When ctx ends it
// hands its work back, and returns nil.
func ServeNode(ctx context.Context, o NodeOptions) error {
	if ctx == nil {
		return errNoContext
	}
	resolved, err := Options{Cluster: &o.Cluster, Workers: o.Workers, Command: o.Command, Memory: o.Memory, Logger: o.Logger}.internal().Resolve()
	if err != nil {
		return err
	}
	var progress func(runconfig.NodeProgress)
	if o.Progress != nil {
		progress = func(p runconfig.NodeProgress) {
			o.Progress(NodeProgress{
				Address: p.Address, Workers: p.Workers, Nodes: p.Nodes, Masters: p.Masters, Runs: newPoolRuns(p.Runs), Joined: p.Joined, Declined: p.Declined,
			})
		}
	}
	return run.ServeNode(ctx, resolved, o.IdleExit, progress)
}
