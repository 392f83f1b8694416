package node

import (
	"context"
	"errors"
	"fmt"

	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
	"github.com/magpie-sat/magpie/messages"
)

// configure combines a master's job with this node's own resources. The result lacks only the
// network and the host's identity.
func configure(ctx context.Context, own runconfig.Node, job *messages.Job, formula *cnf.Formula) (runconfig.Config, error) {
	strategy, known := actors.Builtin().Strategies.Numbered(job.Strategy)
	if !known {
		return runconfig.Config{}, errors.New("its strategy is unknown here")
	}
	choices := setup.Choices{
		Workers: own.Workers, Memory: own.Memory, Log: own.Log,
		Strategy: strategy, Engine: setup.Engine(job.Engine), BranchDepth: int(job.BranchDepth), Seed: job.Seed, Share: job.Share,
		RandomVictims: job.RandomVictims, ScatterTime: job.ScatterTime, Conflicts: job.Conflicts, Proving: job.Proving,
	}
	if job.Phase <= uint32(engine.RandomPolarity) {
		choices.Polarity = engine.Polarity(job.Phase)
	}
	if choices.Engine == setup.External {
		choices.Engine = setup.CDCL // A job never names a command, so the master's solver is not available here.
	}
	// A provisional run does not name the strategy that decides whether an external solver may serve.
	if len(own.Command) > 0 && !job.Provisional {
		choices = withCommand(choices, own.Command)
	}
	if err := choices.CheckRanges(); err != nil {
		return runconfig.Config{}, fmt.Errorf("its settings are wrong: %w", err)
	}
	config, err := choices.ConfigFor(formula, job.Simplified)
	config.Resume, config.Provisional = job.Resume, job.Provisional
	if err != nil || !job.Proving {
		return config, err
	}
	mode := proof.Mode(job.ProofMode)
	if !mode.Valid() {
		return config, errors.New("its kind of proof is unknown here")
	}
	config.Proof, err = proof.ForNode(ctx, mode, formula, runconfig.Facts(formula, job.Resume))
	return config, err
}

// withCommand makes the node's own external solver the engine, if the run allows one.
func withCommand(choices setup.Choices, command []string) setup.Choices {
	external := choices
	external.Engine, external.Command = setup.External, command
	if err := external.CheckEngine(); err != nil {
		choices.Log.Warnf("this run goes without the external solver: %v", err)
		return choices
	}
	return external
}
