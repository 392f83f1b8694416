package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/tools/solve"
)

var (
	strategyNames = solve.StrategyNames()
	engineNames   = []string{"auto", "cdcl", "dpll", "hybrid", "walk"}

	defaultOptions = sync.OnceValue(func() magpie.Options {
		options, _ := magpie.Options{}.Resolve() // The zero value is valid.
		return options
	})
)

// solveFlags is the command line of solve. How --help arranges it is in help.go.
type solveFlags struct {
	input      solve.Input
	host       hostFlags
	share      shareFlags
	search     searchFlags
	limits     limitFlags
	listing    listingFlags
	each       eachFlags
	answer     answerFlags
	proof      proofFlags
	checkpoint checkpointFlags
	report     reportFlags
	exit       exitFlags
}

func (f *solveFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.BoolVar(&f.input.Strict, "strict", false, "treat warnings about the input as errors")
	f.host.register(cmd, "warn")
	f.share.register(cmd)
	f.search.register(cmd)
	f.limits.register(cmd)
	f.listing.register(cmd)
	f.each.register(cmd)
	f.answer.register(cmd)
	f.proof.register(cmd)
	f.checkpoint.register(cmd)
	f.report.register(cmd)
	f.exit.register(cmd)
	f.registerForeign(cmd)
}

// registerForeign takes the common flags of Kissat, CaDiCaL and Gimsatul, which --help does not list.
func (f *solveFlags) registerForeign(cmd *cobra.Command) {
	flags := cmd.Flags()
	foreign := pflag.NewFlagSet("", pflag.ContinueOnError)
	foreign.BoolVar(&f.search.direct.NoSimplify, "plain", false, "")
	foreign.BoolVarP(&f.report.verbose, "statistics", "s", false, "")
	foreign.Int("shrink", 0, "")
	for _, name := range []string{"relaxed", "sat", "unsat", "default", "no-colors", "no-color"} {
		foreign.Bool(name, false, "")
	}
	foreign.VisitAll(func(flag *pflag.Flag) { flag.Hidden = true })
	flags.AddFlagSet(foreign)
	flags.Lookup("cpuprofile").Hidden, flags.Lookup("binary").Hidden = true, true
}

// check refuses what no flag can refuse while it is parsed.
func (f *solveFlags) check(cmd *cobra.Command) error {
	switch {
	case f.checkpoint.every == 0:
		return errors.New("--checkpoint-every 0 would do nothing but save; give a time such as 30 or 10m")
	case f.checkpoint.standby && f.checkpoint.dir == "":
		return errors.New("--standby waits for the run in a checkpoint directory; give --checkpoint DIR too")
	case f.checkpoint.standby && f.report.cpuProfile != "":
		return errors.New("--cpuprofile writes from the start, and a stand-by must leave the other run's files alone; leave out one of the two")
	case f.report.dashboard == "" && cmd.Flags().Changed("dashboard"):
		return errors.New("--dashboard has an empty address; give a port, or leave the flag out")
	case f.listing.projection.given() && !f.listing.wanted():
		return errors.New("--project chooses the variables of a list of models; give --models N or --models all too")
	case f.each.wanted && f.listing.wanted():
		return errors.New("--each gives one model for each question; leave out --models")
	case (f.each.wanted || f.listing.wanted()) && (f.answer.path != "" || f.answer.as != ""):
		return errors.New("--each and --models print only Magpie's own lines, on standard output; leave out -w and --as")
	case f.limits.conflicts < 0:
		return fmt.Errorf("--conflicts %d is negative; give a count, or 0 for no limit", f.limits.conflicts)
	}
	for _, name := range []string{"proof", "stats", "checkpoint", "write"} {
		if flag := cmd.Flags().Lookup(name); flag.Changed && flag.Value.String() == "" {
			return fmt.Errorf("--%s has an empty file name; name a file, or leave the flag out", name)
		}
	}
	return f.share.check(cmd)
}

// resolve checks the flags, and turns them into resolved options for the library.
func (f *solveFlags) resolve(cmd *cobra.Command) (magpie.Options, error) {
	if err := f.check(cmd); err != nil {
		return magpie.Options{}, err
	}
	host, err := f.host.resolve(cmd)
	if err != nil {
		return magpie.Options{}, err
	}
	o := f.search.options()
	o.Workers, o.CoordinateOnly, o.Command, o.Memory = host.Workers, host.Workers == 0, host.Command, host.Memory
	if host.Cluster.Listen != "" {
		o.Cluster = &host.Cluster
	}
	o.Priority, o.MaxNodeWorkers = f.share.priority, f.share.maxWorkers
	o.Conflicts = f.limits.conflicts
	o.Checkpoint, o.CheckpointEvery = f.checkpoint.dir, time.Duration(f.checkpoint.every)
	o.Standby = f.checkpoint.standby
	o.TextProof = f.proof.noBinary || !f.proof.binary
	o.LRAT, o.Extended, o.Verify = f.proof.lrat, f.proof.extended, f.proof.verify
	if f.proof.path != "" {
		o.Proof = io.Discard // This stands in for the file, which is opened once the formula is read.
	}
	o, err = o.Resolve()
	if err != nil || !f.listing.wanted() && !f.each.wanted {
		return o, err
	}
	// These allow only the options that a Solver does. Trying them now reports a
	// refusal at once, and not after a large formula is read.
	trial, err := magpie.NewSolver(o)
	return o, cmp.Or(err, trial.Close())
}

func (f *solveFlags) outputs() solve.Outputs {
	return solve.Outputs{
		Proof: f.proof.path, Stats: f.report.stats, Profile: f.report.cpuProfile, Result: f.answer.path,
		Checkpoint: f.checkpoint.dir, Force: f.proof.force,
	}
}
