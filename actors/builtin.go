package actors

import (
	"context"

	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// Builtin gives Magpie's other packages the runtimes of this one. Its result has an internal
// type, which other modules cannot use and which may change in any release.
func Builtin() runconfig.Runtimes {
	return runconfig.Runtimes{
		Run: func(ctx context.Context, c runconfig.Config) (*messages.Outcome, error) { return Run(ctx, configOf(c)) },
		Simulate: func(ctx context.Context, c runconfig.Config) (*messages.Outcome, error) {
			return Simulate(ctx, configOf(c), Cluster())
		},
		RunInLockstep: func(ctx context.Context, c runconfig.Config) (*messages.Outcome, error) {
			return RunRepeatably(ctx, configOf(c))
		},
		NewSession: func(c runconfig.Config) (runconfig.Session, error) {
			s, err := NewSession(configOf(c))
			if err != nil {
				return nil, err
			}
			return s, nil
		},
		Strategies: runconfig.Strategies{
			{Name: "auto", Number: 6, Traits: runconfig.Traits{Steals: true, Mixes: true, Overlaps: true}},
			{Name: "portfolio", Number: 0, Traits: runconfig.Traits{Overlaps: true, Undivided: true}},
			{Name: "master", Number: 1, Traits: runconfig.Traits{Queues: true}},
			{Name: "steal", Number: 2, Traits: runconfig.Traits{Steals: true}},
			{Name: "partition", Number: 3},
			{Name: "safe", Number: 4, Traits: runconfig.Traits{Overlaps: true}},
			{Name: "repeated", Number: 5},
		},
	}
}

func configOf(c runconfig.Config) Config {
	return Config{
		Formula: c.Formula, Simplified: c.Simplified, Reduction: c.Reduction, Workers: c.Workers, Cores: c.Cores,
		Strategy: Strategy(c.Strategy.Number), NewEngine: c.NewEngine, Seed: c.Seed, Polarity: c.Polarity, Share: c.Share,
		RandomVictims: c.RandomVictims, ScatterTime: c.ScatterTime, Conflicts: c.Conflicts, Slice: c.Slice, Network: c.Network,
		Host: c.Host, Resume: c.Resume, Save: c.Save, SaveEvery: c.SaveEvery, Memory: c.Memory, Proving: c.Proving,
		Proof: c.Proof, Log: c.Log, Progress: c.Progress, Explain: c.Explain,
	}
}
