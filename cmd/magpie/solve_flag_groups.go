package main

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie"
)

// searchFlags say how the workers search.
type searchFlags struct {
	strategy, engine, victim, phase choiceFlag
	scatterTime                     durationFlag
	// direct holds the options that a flag sets without any conversion.
	direct magpie.Options
}

func (f *searchFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	f.strategy.register(cmd, "strategy", "how the workers divide the search", "auto", strategyNames...)
	f.engine.register(cmd, "engine", "how each worker searches", "auto", engineNames...)
	f.scatterTime = durationFlag(defaultOptions().ScatterTime)
	flags.Var(&f.scatterTime, "scatter-time", "search this long before partition, safe and repeated split")
	flags.IntVar(&f.direct.BranchDepth, "branch-depth", 0, "give hybrid's cubes `N` literals; 0 adapts")
	f.victim.register(cmd, "victim", "whom thieves rob", "load", "load", "random")
	flags.BoolVar(&f.direct.NoShare, "no-share", false, "exchange no learned clauses")
	flags.BoolVar(&f.direct.NoSimplify, "no-simplify", false, "give the workers the formula as it is")
	flags.Uint64Var(&f.direct.Seed, "seed", 0, "seed the search with `N`")
	f.phase.register(cmd, "phase", "the value that each variable is first tried with", "", "true", "false", "random")
	flags.BoolVar(&f.direct.Deterministic, "deterministic", false, "give the same search and model on every run")
	flags.BoolVar(&f.direct.Simulate, "simulate", false, "give each worker a simulated core, and report simulated time")
}

func (f *searchFlags) options() magpie.Options {
	o := f.direct
	o.Strategy, o.Engine, o.Phase = magpie.Strategy(f.strategy.value), magpie.Engine(f.engine.value), magpie.Phase(f.phase.value)
	o.RandomVictims = f.victim.value == "random"
	o.ScatterTime = max(time.Duration(f.scatterTime), time.Nanosecond) // The library would take 0 for the default.
	return o
}

// shareFlags say what a master asks of its pool.
type shareFlags struct{ priority, maxWorkers int }

func (f *shareFlags) register(cmd *cobra.Command) {
	cmd.Flags().IntVar(&f.priority, "priority", 1, "share the nodes with other masters by the weight `N`")
	cmd.Flags().IntVar(&f.maxWorkers, "max-workers", 0, "take at most `N` workers from nodes")
}

// check refuses the zeros that the library would take for its defaults.
func (f *shareFlags) check(cmd *cobra.Command) error {
	switch {
	case f.priority == 0:
		return errors.New("--priority 0 would get no share; give at least 1")
	case f.maxWorkers == 0 && cmd.Flags().Changed("max-workers"):
		return errors.New("--max-workers 0 would leave the nodes nothing to do; give at least 1, or leave out --listen")
	}
	return nil
}

// limitFlags say when to give up. Zero is no limit.
type limitFlags struct {
	time      durationFlag
	conflicts int64
}

func (f *limitFlags) register(cmd *cobra.Command) {
	cmd.Flags().VarP(&f.time, "time", "t", "stop after this wall-clock time: 90, 1.5, 10m, 2h")
	cmd.Flags().Int64VarP(&f.conflicts, "conflicts", "c", 0, "stop after `N` conflicts of all workers together")
}

// listingFlags ask for a list of models in place of one.
type listingFlags struct {
	models     modelsFlag
	projection variablesFlag
}

func (f *listingFlags) register(cmd *cobra.Command) {
	cmd.Flags().Var(&f.models, "models", "list so many models, each ending in 0")
	cmd.Flags().Var(&f.projection, "project", "list the models of these variables alone, whatever the file says: 1,4,10-20 or all")
}

func (f *listingFlags) wanted() bool { return f.models != 0 }

// proofFlags ask for a proof.
type proofFlags struct {
	path             string
	binary, noBinary bool
	lrat, extended   bool
	verify, force    bool
}

func (f *proofFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.path, "proof", "", "write a proof to `FILE`, compressed if that ends in .gz, .zst, .xz or .lzma")
	flags.BoolVar(&f.verify, "verify", false, "check each step of the search, and answer UNSATISFIABLE only if all pass")
	flags.BoolVar(&f.lrat, "lrat", false, "write the proof as trimmed LRAT instead of DRAT")
	flags.BoolVar(&f.extended, "extended", false, "allow --lrat new variables and RAT steps, which not every checker takes")
	flags.BoolVar(&f.binary, "binary", true, "as in Kissat and CaDiCaL")
	flags.BoolVar(&f.noBinary, "no-binary", false, "write the proof as text")
	flags.BoolVarP(&f.force, "force", "f", false, "write the proof or the result even over a file that looks like a formula")
}

// checkpointFlags ask for a run that can be resumed.
type checkpointFlags struct {
	dir     string
	every   durationFlag
	standby bool
}

func (f *checkpointFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.dir, "checkpoint", "", "save progress in `DIR`, and resume from there")
	f.every = durationFlag(defaultOptions().CheckpointEvery)
	cmd.Flags().Var(&f.every, "checkpoint-every", "save a checkpoint this often")
	cmd.Flags().BoolVar(&f.standby, "standby", false, "wait while another run works in DIR, and take over from it")
}

// reportFlags say what the run tells about itself, and where.
type reportFlags struct {
	quiet, verbose, noModel      bool
	stats, dashboard, cpuProfile string
}

func (f *reportFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "print no comment lines")
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "print more detail")
	flags.BoolVarP(&f.noModel, "no-model", "n", false, "print no model")
	flags.StringVar(&f.stats, "stats", "", "write the run's figures to `FILE` as JSON")
	flags.StringVar(&f.dashboard, "dashboard", "", "serve a live page and /metrics at `[HOST:]PORT`; a bare port is on loopback")
	flags.StringVar(&f.cpuProfile, "cpuprofile", "", "write a CPU profile to `FILE`")
}
