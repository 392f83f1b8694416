package runconfig

import (
	"context"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/messages"
)

// Pool says how a host finds its pool. It has the fields of cluster.Pool, which documents them.
type Pool struct {
	Listen    string
	Advertise string
	Join      []string
	Secret    string
}

// Node is what a node brings to each run. A master can change none of it.
type Node struct {
	// Workers must be at least 1.
	Workers int
	// Command, if set, is another solver that serves as the engine in the runs that allow one.
	Command []string
	// Memory, unless it is 0, limits the bytes that the process holds.
	Memory memory.Size
	Log    *logrus.Logger
}

// PoolRoles are the ways to take part in a pool. cluster.Builtin returns them.
type PoolRoles struct {
	// Check returns the error that Listen or Serve would give for settings that are wrong. It opens no port.
	Check func(Pool) error
	// Listen opens the ports of a master and joins the pool. A call to Close must follow.
	Listen func(context.Context, Pool, *logrus.Logger) (PoolMaster, error)
	// Serve runs a node until the context ends, and then hands its work back.
	Serve func(context.Context, Pool, Node) error
}

// PoolMaster is a host that uses the nodes of a pool for one run after another.
type PoolMaster interface {
	// Run is a Runner that adds the workers of all nodes that are or become free. The nodes
	// choose their engine by config.Host.Engine and branchDepth.
	Run(ctx context.Context, config Config, branchDepth int) (*messages.Outcome, error)
	// Close frees the nodes, and leaves the pool.
	Close()
}
