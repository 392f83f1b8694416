package magpie

import (
	"context"
	"fmt"
	"runtime"

	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/engine/external"
	"github.com/magpie-sat/magpie/internal/host/cores"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

const (
	localHost  = "local"
	eagerSlice = 300 // ticks
)

func (o Options) cores() int { return min(cores.Usable(), runtime.NumCPU()) }

func (o Options) explain(format string, values ...any) {
	if o.Explain != nil {
		o.Explain(fmt.Sprintf(format, values...))
	}
}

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

// actorsConfig needs resolved options, and leaves the formula out.
func (o Options) actorsConfig() runconfig.Config {
	config := runconfig.Config{
		Workers:       o.Workers,
		Cores:         o.cores(),
		Strategy:      strategies[o.Strategy],
		NewEngine:     o.factory(),
		Seed:          o.Seed,
		Polarity:      polarities[o.Phase],
		Share:         !o.NoShare && (o.Engine != EngineExternal && o.Engine != EngineWalk || o.Cluster != nil),
		RandomVictims: o.RandomVictims,
		ScatterTime:   o.ScatterTime,
		Conflicts:     o.Conflicts,
		Log:           o.log,
		Explain:       o.Explain,
		Proving:       o.Proof != nil,
		Host:          messages.Host{Name: localHost, Engine: string(o.Engine)},
		Memory:        memory.Size(o.Memory),
	}
	if o.eager {
		config.Slice, config.NewEngine = eagerSlice, func(f *cnf.Formula, c engine.Config) engine.Engine {
			c.Eager = true
			return o.factory()(f, c)
		}
	}
	return config
}

func (o Options) config(formula *cnf.Formula) (runconfig.Config, error) {
	config := o.actorsConfig()
	if config.Formula = formula; o.Engine == EngineExternal {
		config.Cores = 0 // Its workers only wait.
	} else if fit, err := runconfig.WorkersThatFit(formula, config.Memory, o.Workers); err != nil {
		return config, err
	} else if fit < o.Workers && o.repeatable() {
		return config, fmt.Errorf("%s room for %d of %d workers, and fewer would give another search; allow more memory, or ask for fewer", describeLimit(config.Memory), fit, o.Workers)
	} else if fit < o.Workers {
		o.log.Warnf("%s room for %d of %d workers", describeLimit(config.Memory), fit, o.Workers)
		config.Workers = fit
	}
	return config, nil
}

func describeLimit(limit memory.Size) string {
	if nearest := memory.NewBudget(limit).Usage().TooLarge; nearest.AddressSpace {
		return fmt.Sprintf("%v of address space (ulimit) have", nearest.Limit)
	}
	return fmt.Sprintf("%v of memory have", limit)
}

func (o Options) factory() engine.Factory {
	switch o.Engine {
	case EngineDPLL:
		return solver.Builtin().DPLL
	case EngineHybrid:
		return solver.Builtin().Hybrid(o.BranchDepth)
	case EngineWalk:
		return solver.Builtin().Walk
	case EngineExternal:
		return external.Factory(o.Command)
	default:
		return solver.Builtin().CDCL
	}
}
