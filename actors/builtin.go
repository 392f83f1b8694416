package actors

import (
	"context"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/actors/internal/exchange"
	"github.com/magpie-sat/magpie/actors/internal/live"
	"github.com/magpie-sat/magpie/actors/internal/master"
	"github.com/magpie-sat/magpie/actors/internal/sim"
	"github.com/magpie-sat/magpie/actors/internal/steal"
	"github.com/magpie-sat/magpie/actors/internal/uplink"
	"github.com/magpie-sat/magpie/actors/internal/worker"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// Builtin gives Magpie's other packages the runtimes of this one. Its result has an internal
// type, which other modules cannot use and which may change in any release.
func Builtin() runconfig.Runtimes {
	return runconfig.Runtimes{
		Run: func(ctx context.Context, config runconfig.Config) (*messages.Outcome, error) {
			return live.Run(ctx, config, newActors)
		},
		Simulate: func(ctx context.Context, config runconfig.Config) (*messages.Outcome, error) {
			return sim.Run(ctx, config, sim.Cluster(), newActors)
		},
		RunInLockstep: func(ctx context.Context, config runconfig.Config) (*messages.Outcome, error) {
			return sim.RunInLockstep(ctx, config, newActors)
		},
		NewSession: func(config runconfig.Config) (runconfig.Session, error) {
			return live.NewSession(config, newActors)
		},
		Strategies: master.Strategies(),
	}
}

// newActors is the actor.Factory of every run, and the only place that knows all the roles.
func newActors(config *runconfig.Config, budget *memory.Budget) (actors []actor.Placed) {
	add := func(address actor.Address, a actor.Actor) {
		actors = append(actors, actor.Placed{Address: address, Actor: a})
	}
	host := config.ThisHost()
	if host.ID == 0 {
		add(actor.Master, master.New(config))
		if config.Strategy.Steals {
			add(actor.Detector, steal.NewDetector())
		}
	}
	link := uplink.OfHost(config)
	add(actor.Exchange(host.ID), exchange.New(config, link))
	for _, id := range actor.WorkersOf(host) {
		if config.Strategy.Steals {
			add(actor.Thief(id), steal.NewThief(config, id))
		}
		add(actor.Worker(id), worker.New(config, budget, id, link.OfWorker(config)))
	}
	return actors
}
