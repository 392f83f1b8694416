package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/magpie-sat/magpie"
)

var errUsageShown = errors.New("no formula was given")

// solveFlags is the command line of solve.
type solveFlags struct {
	input string
	hostFlags

	// options is resolved once the flags are complete.
	options                            magpie.Options
	strategy, engine, victim, phase    choiceFlag
	time, scatterTime, checkpointEvery durationFlag

	models     modelsFlag
	projection variablesFlag

	quiet, verbose, noModel bool
	proof                   string
	binary, noBinary        bool
	verify                  bool
	force, strict           bool
	stats                   string
	dashboard               string
	cpuProfile              string
}

var defaultOptions = sync.OnceValue(func() magpie.Options {
	options, _ := magpie.Options{}.Resolve() // The zero value is valid.
	return options
})

func (f *solveFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	defaults := defaultOptions()
	f.hostFlags.register(cmd, "warn")
	f.strategy.register(cmd, "strategy", "how the workers divide the search", "auto",
		"auto", "portfolio", "master", "steal", "partition", "safe", "repeated")
	f.engine.register(cmd, "engine", "how each worker searches", "auto", "auto", "cdcl", "dpll", "hybrid", "walk")
	f.scatterTime = durationFlag(defaults.ScatterTime)
	flags.Var(&f.scatterTime, "scatter-time", "search this long before partition, safe and repeated split")
	flags.IntVar(&f.options.BranchDepth, "branch-depth", 0, "give hybrid's cubes `N` literals; 0 adapts")
	f.victim.register(cmd, "victim", "whom thieves rob", "load", "load", "random")
	flags.BoolVar(&f.options.NoShare, "no-share", false, "exchange no learned clauses")
	flags.BoolVar(&f.options.NoSimplify, "no-simplify", false, "give the workers the formula as it is")
	flags.Uint64Var(&f.options.Seed, "seed", 0, "seed the search with `N`")
	f.phase.register(cmd, "phase", "the value that each variable is first tried with", "", "true", "false", "random")
	flags.BoolVar(&f.options.Deterministic, "deterministic", false, "give the same search and model on every run")
	flags.BoolVar(&f.options.Simulate, "simulate", false, "give each worker a simulated core, and report simulated time")
	flags.Var(&f.models, "models", "list so many models, each ending in 0")
	flags.Var(&f.projection, "project", "list the models of these variables alone, whatever the file says: 1,4,10-20 or all")
	flags.VarP(&f.time, "time", "t", "stop after this wall-clock time: 90, 1.5, 10m, 2h")
	flags.Int64Var(&f.options.Conflicts, "conflicts", 0, "stop after `N` conflicts of all workers together")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "print no comment lines")
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "print more detail")
	flags.BoolVarP(&f.noModel, "no-model", "n", false, "print no model")
	flags.StringVar(&f.proof, "proof", "", "write a DRAT proof to `FILE`, compressed if that ends in .gz, .zst, .xz or .lzma")
	flags.BoolVar(&f.verify, "verify", false, "check a proof before answering UNSATISFIABLE")
	flags.BoolVar(&f.noBinary, "no-binary", false, "write the proof as text")
	flags.BoolVarP(&f.force, "force", "f", false, "write the proof even over a file that looks like a formula")
	flags.BoolVar(&f.strict, "strict", false, "treat warnings about the input as errors")
	flags.StringVar(&f.stats, "stats", "", "write the run's figures to `FILE` as JSON")
	flags.StringVar(&f.dashboard, "dashboard", "", "serve a live page and /metrics at `[HOST:]PORT`; a bare port is on loopback")
	flags.StringVar(&f.options.Checkpoint, "checkpoint", "", "save progress in `DIR`, and resume from there")
	f.checkpointEvery = durationFlag(defaults.CheckpointEvery)
	flags.Var(&f.checkpointEvery, "checkpoint-every", "save a checkpoint this often")

	flags.StringVar(&f.cpuProfile, "cpuprofile", "", "write a CPU profile to `FILE`")
	flags.BoolVar(&f.binary, "binary", true, "as in Kissat and CaDiCaL")
	for _, name := range []string{"relaxed", "sat", "unsat"} {
		flags.Bool(name, false, "accepted for Kissat and CaDiCaL scripts")
	}
	for _, name := range []string{"cpuprofile", "binary", "relaxed", "sat", "unsat"} {
		flags.Lookup(name).Hidden = true
	}
}

// complete takes the file names, and checks what no flag can check alone.
func (f *solveFlags) complete(cmd *cobra.Command, args []string) error {
	if err := f.takeFiles(cmd, args); err != nil {
		return err
	}
	switch {
	case f.checkpointEvery == 0:
		return errors.New("--checkpoint-every 0 would do nothing but save; give a time such as 30 or 10m")
	case f.dashboard == "" && cmd.Flags().Changed("dashboard"):
		return errors.New("--dashboard has an empty address; give a port, or leave the flag out")
	case f.projection.given() && f.models == 0:
		return errors.New("--project chooses the variables of a list of models; give --models N or --models all too")
	case f.options.Conflicts < 0:
		return fmt.Errorf("--conflicts %d is negative; give a count, or 0 for no limit", f.options.Conflicts)
	}
	for _, name := range []string{"proof", "stats", "checkpoint"} {
		if flag := cmd.Flags().Lookup(name); flag.Changed && flag.Value.String() == "" {
			return fmt.Errorf("--%s has an empty file name; name a file, or leave the flag out", name)
		}
	}
	return f.resolve(cmd)
}

func (f *solveFlags) resolve(cmd *cobra.Command) error {
	o := &f.options
	host, err := f.hostFlags.resolve(cmd)
	if err != nil {
		return err
	}
	o.Workers, o.CoordinateOnly, o.Command, o.Memory = host.Workers, host.Workers == 0, host.Command, host.Memory
	if f.cluster.Listen != "" {
		o.Cluster = &host.Cluster
	}
	o.CheckpointEvery = time.Duration(f.checkpointEvery)
	o.Strategy, o.Engine = magpie.Strategy(f.strategy.value), magpie.Engine(f.engine.value)
	o.Phase = magpie.Phase(f.phase.value)
	o.RandomVictims = f.victim.value == "random"
	o.ScatterTime = max(time.Duration(f.scatterTime), time.Nanosecond) // 0 would mean the default
	o.TextProof = f.noBinary || !f.binary
	if f.proof != "" || f.verify {
		o.Proof = io.Discard // The file is opened once the formula is read.
	}
	if *o, err = o.Resolve(); err != nil || f.models == 0 {
		return err
	}
	// A refusal should not wait for a large formula.
	trial, err := magpie.NewSolver(*o)
	return cmp.Or(err, trial.Close())
}

func (f *solveFlags) takeFiles(cmd *cobra.Command, args []string) error {
	f.input = standardStream
	if len(args) > 0 {
		f.input = args[0]
	} else if term.IsTerminal(int(os.Stdin.Fd())) {
		cmd.PrintErr(cmd.UsageString())
		return errUsageShown
	}
	if _, err := os.Stat(f.input); f.input != standardStream && errors.Is(err, fs.ErrNotExist) {
		return missingInput(cmd, f.input)
	}
	switch {
	case len(args) > 2:
		return fmt.Errorf("got %d file names; give one formula, and at most a file for its proof", len(args))
	case len(args) < 2:
	case args[1] == "":
		return errors.New("the proof has an empty file name; name a file, or leave it out")
	case f.proof != "":
		return fmt.Errorf("both %s and %s are named for the proof; give one", args[1], f.proof)
	default:
		f.proof = args[1]
	}
	return nil
}

func missingInput(cmd *cobra.Command, name string) error {
	if name == "" {
		return errors.New("the formula has an empty file name; name a file, or - for standard input")
	}
	if cmd.HasParent() {
		return fmt.Errorf("%s: no such file; check the path", name)
	}
	if near := cmd.SuggestionsFor(name); len(near) > 0 {
		return fmt.Errorf("%s: no such file or command; did you mean 'magpie %s'?", name, near[0])
	}
	return fmt.Errorf("%s: no such file or command; check the path, or see 'magpie --help'", name)
}
