package run

import (
	"context"

	"github.com/magpie-sat/magpie/cluster"
	"github.com/magpie-sat/magpie/internal/runconfig"
)

// NewSecret returns a random secret for a cluster.
func NewSecret() string { return cluster.NewSecret() }

// ServeNode works for one master after another, until ctx ends. The options must have a Cluster.
func ServeNode(ctx context.Context, o Options) error {
	node := runconfig.Node{Workers: o.Workers, Command: o.Command, Memory: o.Memory, Log: o.log}
	return cluster.Builtin().Serve(ctx, *o.Cluster, node)
}
