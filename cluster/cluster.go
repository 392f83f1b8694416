// Package cluster solves formulas on a pool of hosts.
//
// A pool is a set of nodes: processes that have called [Serve], and that find each other by gossip.
// A process that calls [Solve] joins the pool as a master for one run. Masters share the nodes by their priorities.
// Nodes may come, leave or crash during a run, and the work of a lost node is handed out again.
// The command "magpie node" serves the same pools, so programs and commands can be mixed.
//
// All traffic is authenticated and encrypted with keys that are derived from one shared secret.
// A master checks every model itself, but trusts the nodes' refutations.
//
// For proofs, checkpoints, simplification before the search and a choice of strategies, use package
// magpie with its option Cluster.
package cluster

import (
	"cmp"
	"log/slog"

	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/cluster/internal/master"
	"github.com/magpie-sat/magpie/cluster/internal/node"
	"github.com/magpie-sat/magpie/cluster/internal/secret"
	"github.com/magpie-sat/magpie/internal/host/logging"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
)

// Pool says how this process finds a pool, and how the pool finds it. Addresses are HOST:PORT.
// A process uses that port for gossip (TCP and UDP), and the next one for messages (TCP).
type Pool struct {
	// Listen is the address to listen on. With an empty HOST, the process listens on all interfaces.
	Listen string
	// Advertise is how others reach this process, if not at Listen, as behind a NAT.
	Advertise string
	// Join names any members of the pool. They need not be up yet, and one of them is enough.
	Join []string
	// Secret must be the same for all members. It may be empty if Listen is a loopback address.
	Secret string
	// Name keeps pools apart: hosts with different names never work together. It may be empty.
	Name string
}

// NewSecret returns a random secret for a pool.
func NewSecret() string { return secret.New() }

// Options say what this process contributes to a run. The zero value uses every core.
type Options struct {
	// Workers is the number of engines in this process, or 0 for one on each usable core.
	Workers int
	// Memory, unless it is 0, limits the bytes that the whole process holds.
	Memory int64
	// Logger, if set, is told of hosts that come and go, and of why one cannot take part.
	Logger *slog.Logger
}

// choices fills in the defaults, and checks the ranges.
func (o Options) choices() (setup.Choices, error) {
	auto, _ := actors.Builtin().Strategies.Named("auto")
	choices := setup.Choices{
		Workers: cmp.Or(o.Workers, setup.DefaultWorkers()), Memory: memory.Size(o.Memory), Log: logging.FromSlog(o.Logger),
		Strategy: auto, Engine: setup.Auto, Share: true, ScatterTime: setup.DefaultScatterTime,
	}
	return choices, choices.CheckRanges()
}

// Builtin gives Magpie's other packages the roles of this one. Its result has an internal
// type, which other modules cannot use and which may change in any release.
func Builtin() runconfig.PoolRoles {
	return runconfig.PoolRoles{Check: host.Check, Listen: master.Listen, Serve: node.Serve}
}
