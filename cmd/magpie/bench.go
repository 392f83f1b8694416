package main

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/tools/bench"
)

func newBenchCommand() *cobra.Command {
	request := bench.Request{
		Limit:   time.Minute,
		Choices: bench.Choices{Strategies: strategyNames, Engines: engineNames, MaxWorkers: magpie.MaxWorkers},
	}
	cmd := &cobra.Command{
		Use:   "bench [flags] FILES...",
		Short: "Time Magpie and other solvers side by side",
		Long: `Time configurations of Magpie and other installed solvers on formulas, or on
directories of them, one process at a time.

Every model is checked, and all answers are set against each other. A wrong or
disputed answer makes the exit code 1. A crash counts as unsolved.`,
		Example: `  magpie bench formulas/ --config '-j 1' --config '-j 2'
  magpie bench formulas/ --solver 'kissat=kissat --relaxed' --baseline kissat
  magpie bench *.cnf.xz -t 10m --runs 3 --expect INDEX.tsv
  magpie bench formulas/ --strategy master,steal -j 1,8,64 --simulate --html report.html
  magpie bench formulas/ -j 1,2 --seeds 1,2,3 --resume runs.journal --csv runs.csv`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("bench needs formulas: name files or directories")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, paths []string) error {
			request.Paths, request.Warn = paths, warnOn(cmd)
			return request.Run(cmd.Context(), cmd.OutOrStdout())
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&request.Configs, "config", nil, "run Magpie with these `[name=]FLAGS`; repeatable (default: no flags)")
	flags.StringArrayVar(&request.Solvers, "solver", nil, "run this `[name=]COMMAND` too, without a shell; repeatable")
	flags.VarP((*durationFlag)(&request.Limit), "time", "t", "wall-clock limit of each run: 90, 1.5, 10m")
	flags.IntVar(&request.Runs, "runs", 1, "run everything `N` times, Magpie with a new seed each time")
	flags.StringVar(&request.Baseline, "baseline", "", "give ratios to the contender of this `name` (default: the first)")
	flags.StringVar(&request.Expect, "expect", "", "check answers against this TSV or CSV `file` with the columns name and answer")
	registerSweepFlags(cmd, &request)
	registerBenchFiles(cmd, &request.Files)
	for _, name := range []string{"config", "time", "runs", "baseline", "strategy", "engine", "workers", "seeds"} {
		cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.NoFileCompletions))
	}
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("solver", cobra.FixedCompletions(
		[]cobra.Completion{"cadical", "gimsatul", "kissat", "minisat"}, cobra.ShellCompDirectiveDefault)))
	cobra.CheckErr(cmd.MarkFlagFilename("expect", "tsv"))
	return cmd
}

// registerSweepFlags adds the lists of values that bench combines with each configuration.
func registerSweepFlags(cmd *cobra.Command, request *bench.Request) {
	flags, sweep := cmd.Flags(), &request.Sweep
	flags.StringSliceVar(&sweep.Strategies, "strategy", nil, "run each configuration with each strategy of this `list`: master,steal")
	flags.StringSliceVar(&sweep.Engines, "engine", nil, "and with each engine of this `list`: cdcl,dpll")
	flags.IntSliceVarP(&sweep.Workers, "workers", "j", nil, "and with each number of workers of this `list`: 1,2,4")
	flags.StringSliceVar(&request.Seeds, "seeds", nil, "and with each seed of this `list`: 1,2,3")
	flags.BoolVar(&sweep.Simulate, "simulate", false, "give each of Magpie's workers a simulated core, and report simulated time")
}

func registerBenchFiles(cmd *cobra.Command, paths *bench.Files) {
	flags := cmd.Flags()
	flags.StringVar(&paths.Journal, "resume", "", "keep finished runs in this journal `file`, and skip those that it holds")
	flags.StringVar(&paths.CSV, "csv", "", "write a line for each run to this `file`")
	flags.StringVar(&paths.JSON, "json", "", "write an object for each run to this `file`")
	flags.StringVar(&paths.HTML, "html", "", "write a report with tables and plots to this `file`")
	flags.StringVar(&paths.Cactus, "cactus", "", "write the cactus plot to this SVG `file`")
	flags.StringVar(&paths.Losses, "losses", "", "write where further workers lose their time to this text `file`")
}
