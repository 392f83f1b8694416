package cluster

import (
	"context"

	"github.com/magpie-sat/magpie/cluster/internal/node"
	"github.com/magpie-sat/magpie/internal/runconfig"
)

// Serve makes this process a node of the pool. It works for the masters of the pool, with the
// built-in engine that each asks for. When ctx ends, it hands its work back and returns nil.
//
// It returns an error if it cannot listen, or if its first attempt to join is refused because the
// pool has another secret or runs an incompatible release.
func Serve(ctx context.Context, pool Pool, o Options) error {
	choices, err := o.choices()
	if err != nil {
		return err
	}
	return node.Serve(ctx, runconfig.Pool(pool), runconfig.Node{Workers: choices.Workers, Memory: choices.Memory, Log: choices.Log})
}
