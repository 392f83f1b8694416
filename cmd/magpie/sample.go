package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/host/logging"
)

// sampleFlags is the command line of sample.
type sampleFlags struct {
	runs    int
	limit   durationFlag
	engine  choiceFlag
	strict  bool
	options magpie.Options
}

func newSampleCommand(log *logrus.Logger) *cobra.Command {
	var f sampleFlags
	cmd := &cobra.Command{
		Use:   "sample FILE --runs N",
		Short: "Time one worker on a formula under many seeds",
		Long: `Solve the formula in FILE ("-" for standard input) N times, one run after another and
each under its own seed, and print the times in seconds, one a line. A run that hits
a limit of 60 seconds is printed as >60. 'magpie forecast' reads these times.

A run is what one worker of 'magpie --strategy portfolio --no-share' does.`,
		Example: `  magpie sample formula.cnf --runs 50 --time 10m > times.txt
  magpie sample formula.cnf --runs 50 --simulate | magpie forecast - --workers 16`,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case len(args) != 1:
				return fmt.Errorf("got %d file names; give one formula, or - for standard input", len(args))
			case f.runs < 1:
				return errors.New("give --runs with the number of runs, such as 50")
			}
			// The times should be those of solve.
			tuneCollector()
			tuneRegistry()
			tuneThreads(1)
			s, err := unlessStuck(cmd.Context(), nil, func() (*sampler, error) { return f.load(cmd.Context(), args[0], log) })
			if err != nil {
				return err
			}
			_, err = unlessStuck(cmd.Context(), nil, func() (struct{}, error) { return struct{}{}, f.sample(cmd, s) })
			return err
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.IntVar(&f.runs, "runs", 0, "solve the formula `N` times")
	flags.VarP(&f.limit, "time", "t", "stop each run after this time: 90, 1.5, 10m, 2h")
	flags.Uint64Var(&f.options.Seed, "seed", 0, "use the seeds that follow `N`")
	f.engine.register(cmd, "engine", "how the worker searches", "cdcl", "auto", "cdcl", "dpll", "hybrid", "walk")
	flags.BoolVar(&f.options.Simulate, "simulate", false, "measure and limit simulated time, as 'magpie --simulate' reports it")
	flags.BoolVar(&f.strict, "strict", false, "treat warnings about the input as errors")
	return cmd
}

func (f *sampleFlags) load(ctx context.Context, path string, log *logrus.Logger) (*sampler, error) {
	formula, err := readProblem(ctx, path, f.strict, log)
	if err != nil {
		return nil, err
	}
	options := f.options
	options.Workers, options.Strategy, options.NoShare = 1, magpie.StrategyPortfolio, true
	options.Engine, options.Logger = magpie.Engine(f.engine.value), logging.ToSlog(log)
	return &sampler{
		options: options,
		limit:   time.Duration(f.limit),
		solve: func(ctx context.Context, options magpie.Options) (magpie.Result, error) {
			return solveProblem(ctx, formula, options)
		},
	}, nil
}

func (f *sampleFlags) sample(cmd *cobra.Command, s *sampler) error {
	if f.options.Simulate {
		cmd.PrintErrln("The times are simulated seconds; compare them only with those of 'magpie --simulate'.")
	}
	bar := newSampleBar(os.Stderr, f.runs)
	err := s.sample(cmd.Context(), f.runs, bar.above(cmd.OutOrStdout()))
	bar.remove()
	if err == nil || s.runs > 0 && errors.Is(err, errSampleStopped) {
		cmd.PrintErr(s.summary())
	}
	return err
}
