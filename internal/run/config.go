package run

import (
	"context"

	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
	"github.com/magpie-sat/magpie/messages"
)

const eagerSlice = 300 // ticks

// runActors runs the search on this host, on the runtime that the options ask for.
func (o Options) runActors(ctx context.Context, config runconfig.Config) (*messages.Outcome, error) {
	switch {
	case o.Simulate:
		return actors.Builtin().Simulate(ctx, config)
	case o.Deterministic:
		return actors.Builtin().RunInLockstep(ctx, config)
	default:
		return actors.Builtin().Run(ctx, config)
	}
}

// setup returns the options that decide how this host searches.
func (o Options) setup() setup.Choices {
	return setup.Choices{
		Workers:       o.Workers,
		Strategy:      strategies[o.Strategy],
		Engine:        o.Engine,
		Command:       o.Command,
		BranchDepth:   o.BranchDepth,
		Seed:          o.Seed,
		Polarity:      polarities[o.Phase],
		Share:         !o.NoShare && (o.Engine != setup.External && o.Engine != setup.Walk || o.Cluster != nil),
		RandomVictims: o.RandomVictims,
		ScatterTime:   o.ScatterTime,
		Conflicts:     o.Conflicts,
		SaveEvery:     o.CheckpointEvery,
		Proving:       o.proving(),
		Memory:        o.Memory,
		Repeatable:    o.repeatable(),
		Log:           o.log,
	}
}

// actorsConfig translates the options for the actors. It leaves the formula out.
func (o Options) actorsConfig() runconfig.Config { return o.complete(o.setup().Config()) }

// configFor is actorsConfig with the formula, and with no more workers than fit into memory.
func (o Options) configFor(formula *cnf.Formula, simplified bool) (runconfig.Config, error) {
	config, err := o.setup().ConfigFor(formula, simplified)
	return o.complete(config), err
}

// complete adds the options that a node does not have.
func (o Options) complete(config runconfig.Config) runconfig.Config {
	config.Explain = o.Explain
	if o.Eager {
		config.Slice, config.Eager = eagerSlice, true
	}
	return config
}
