package magpie

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/cluster"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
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

func (c *Cluster) settings(log *logrus.Logger) cluster.Settings {
	return cluster.Settings{Listen: c.Listen, Advertise: c.Advertise, Join: c.Join, Secret: c.Secret, Log: log}
}

// NewSecret returns a random secret for a cluster.
func NewSecret() string { return cluster.NewSecret() }

// NodeOptions set up a node. Their fields mean what those of Options do.
type NodeOptions struct {
	Cluster Cluster
	Workers int
	// Command serves as the engine in the runs that allow one. A master cannot set it.
	Command []string
	Memory  int64
	Logger  *slog.Logger
}

// ServeNode lends this host's cores to one master after another. When ctx ends it
// hands its work back, and returns nil.
func ServeNode(ctx context.Context, o NodeOptions) error {
	if ctx == nil {
		return errNoContext
	}
	own, err := Options{Cluster: &o.Cluster, Workers: o.Workers, Command: o.Command, Memory: o.Memory, Logger: o.Logger}.Resolve()
	if err != nil {
		return err
	}
	return cluster.Serve(ctx, o.Cluster.settings(own.log), memory.Size(o.Memory), own.equip, func(address string) {
		own.log.WithField("address", address).WithField("workers", own.Workers).Info("listening")
	})
}

// equip joins a node's own options with a master's job.
func (o Options) equip(job *messages.Job, formula *cnf.Formula) (runconfig.Config, error) {
	o.Strategy = ""
	for name, strategy := range strategies {
		if strategy.Number == job.Strategy {
			o.Strategy = name
		}
	}
	if o.Strategy == "" {
		return runconfig.Config{}, errors.New("its strategy is unknown here")
	}
	for phase, polarity := range polarities {
		if uint32(polarity) == job.Phase {
			o.Phase = phase
		}
	}
	o.Seed, o.NoShare, o.RandomVictims = job.Seed, !job.Share, job.RandomVictims
	o.ScatterTime, o.BranchDepth, o.Conflicts = job.ScatterTime, int(job.BranchDepth), job.Conflicts
	if job.Proving {
		o.Proof = io.Discard // The master writes it.
	}
	if err := o.checkEngine(); o.Engine != EngineExternal || err != nil {
		if err != nil {
			o.log.Warnf("this run goes without the external solver: %v", err)
		}
		if o.Engine, o.Command = Engine(job.Engine), nil; o.Engine == EngineExternal {
			o.Engine = EngineCDCL
		}
	}
	if err := o.checkRanges(); err != nil {
		return runconfig.Config{}, fmt.Errorf("its settings are wrong: %w", err)
	}
	config, err := o.config(formula)
	config.Resume, config.Simplified = job.Resume, job.Simplified
	return config, err
}
