package run

import (
	"context"
	"fmt"
	"time"

	"github.com/magpie-sat/magpie/cluster"
	"github.com/magpie-sat/magpie/internal/runconfig"
)

// NewSecret returns a random secret for a cluster.
func NewSecret() string { return cluster.NewSecret() }

// ServeNode works for the masters of a pool, until ctx ends. The options must have a Cluster.
func ServeNode(ctx context.Context, o Options, idleExit time.Duration, progress func(runconfig.NodeProgress)) error {
	if idleExit < 0 {
		return fmt.Errorf("the time %v without a master is negative; give 0 to wait for ever", idleExit)
	}
	node := runconfig.Node{Workers: o.Workers, Command: o.Command, Memory: o.Memory, IdleExit: idleExit, Log: o.log, Progress: progress}
	return cluster.Builtin().Serve(ctx, *o.Cluster, node)
}
