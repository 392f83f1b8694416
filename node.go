package magpie

import (
	"context"
	"log/slog"

	"github.com/magpie-sat/magpie/internal/run"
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
}

// ServeNode puts this host's cores to work for one master after another. When ctx ends it
// hands its work back, and returns nil.
func ServeNode(ctx context.Context, o NodeOptions) error {
	if ctx == nil {
		return errNoContext
	}
	resolved, err := Options{Cluster: &o.Cluster, Workers: o.Workers, Command: o.Command, Memory: o.Memory, Logger: o.Logger}.internal().Resolve()
	if err != nil {
		return err
	}
	return run.ServeNode(ctx, resolved)
}
