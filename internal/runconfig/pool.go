package runconfig

import (
	"context"
	"fmt"
	"time"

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
	Name      string
}

// MaxPriority is the highest priority of a master.
const MaxPriority = 1_000_000

// Claim is what a master asks of its pool. cluster.SolveOptions documents the fields.
type Claim struct{ Priority, MaxNodeWorkers int }

// Check returns an error for a field that is out of range.
func (c Claim) Check() error {
	switch {
	case c.Priority < 0 || c.Priority > MaxPriority:
		return fmt.Errorf("the priority %d is out of range; give 1 to %d", c.Priority, MaxPriority)
	case c.MaxNodeWorkers < 0:
		return fmt.Errorf("a limit of %d workers on nodes is negative; give at least 1, or none", c.MaxNodeWorkers)
	}
	return nil
}

// PoolRun is a run with its share of a pool or of a node. magpie.PoolRun documents the fields.
type PoolRun struct {
	Master            string
	Priority, Workers int
	Own, Preparing    bool
}

// NodeProgress is the state of a node. magpie.NodeProgress documents the fields.
type NodeProgress struct {
	Address                 string
	Workers, Nodes, Masters int
	Runs                    []PoolRun
	Joined, Declined        int64
}

// Node is what a node brings to each run. A master can change none of it.
type Node struct {
	// Workers must be at least 1.
	Workers int
	// Command, if set, is another solver that serves as the engine in the runs that allow one.
	Command []string
	// Memory, unless it is 0, limits the bytes that the process holds.
	Memory memory.Size
	// IdleExit, unless it is 0, ends the node after so long without a master.
	IdleExit time.Duration
	Log      *logrus.Logger
	// Progress, if set, is called about once a second.
	Progress func(NodeProgress)
}

// PoolRoles are the ways to take part in a pool. cluster.Builtin returns them.
type PoolRoles struct {
	// Check returns the error that Listen or Serve would give for settings that are wrong. It opens no port.
	Check func(Pool) error
	// Listen opens the ports of a master and joins the pool. A call to Close must follow.
	Listen func(context.Context, Pool, Claim, *logrus.Logger) (PoolMaster, error)
	// Serve runs a node until the context ends, and then hands its work back.
	Serve func(context.Context, Pool, Node) error
}

// PoolMaster is a host that uses the nodes of a pool for one run after another.
type PoolMaster interface {
	// Run is a Runner that adds its share of the nodes' workers. The nodes
	// choose their engine by config.Host.Engine and branchDepth.
	Run(ctx context.Context, config Config, branchDepth int) (*messages.Outcome, error)
	// Runs lists the runs that want workers, the oldest first. Any goroutine may call it.
	Runs() []PoolRun
	// Close frees the nodes, and leaves the pool.
	Close()
}
