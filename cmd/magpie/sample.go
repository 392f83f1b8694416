package main

import (
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/host/logging"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/host/process"
	"github.com/magpie-sat/magpie/internal/tools/sample"
	"github.com/magpie-sat/magpie/internal/tools/solve"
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
			// The process is set up as for solve, so that the times are comparable.
			process.TuneCollector()
			process.TuneActorRegistry()
			process.TuneForWorkers(1, memory.Unlimited)
			ctx, input := cmd.Context(), solve.Input{Path: args[0], Strict: f.strict}
			formula, err := process.UnlessStuck(ctx, func() (*magpie.Formula, error) { return input.Read(ctx, warnIn(log)) })
			if err != nil {
				return err
			}
			f.options.Engine, f.options.Logger = magpie.Engine(f.engine.value), logging.ToSlog(log)
			sampler := sample.New(formula, f.options, time.Duration(f.limit))
			return process.DoUnlessStuck(ctx, func() error { return f.printTimes(cmd, sampler) })
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.IntVar(&f.runs, "runs", 0, "solve the formula `N` times")
	flags.VarP(&f.limit, "time", "t", "stop each run after this time: 90, 1.5, 10m, 2h")
	flags.Uint64Var(&f.options.Seed, "seed", 0, "use the seeds that follow `N`")
	f.engine.register(cmd, "engine", "how the worker searches", "cdcl", engineNames...)
	flags.BoolVar(&f.options.Simulate, "simulate", false, "measure and limit simulated time, as 'magpie --simulate' reports it")
	flags.BoolVar(&f.strict, "strict", false, "treat warnings about the input as errors")
	return cmd
}

func (f *sampleFlags) printTimes(cmd *cobra.Command, sampler *sample.Sampler) error {
	if f.options.Simulate {
		cmd.PrintErrln("The times are simulated seconds; compare them only with those of 'magpie --simulate'.")
	}
	bar := newSampleBar(os.Stderr, f.runs)
	err := sampler.Run(cmd.Context(), f.runs, bar.above(cmd.OutOrStdout()))
	bar.remove()
	summary := sampler.Summary()
	if err == nil || summary.Runs > 0 && errors.Is(err, sample.ErrStopped) {
		cmd.PrintErr(forecastAdvice(summary))
	}
	return err
}

// forecastAdvice tells the user how to go on with forecast.
func forecastAdvice(s sample.Summary) string {
	text := map[magpie.Answer]string{
		magpie.Unsatisfiable: "The formula is UNSAT: forecast with --case unsat.\n",
		magpie.Satisfiable:   "The formula is SAT: forecast with --case many-solutions, or --case one-solution if it has few models.\n",
		magpie.Unknown:       "No run decided the formula, so its --case is not known: sample again with a longer --time.\n",
	}[s.Answer]
	if s.Censored > 0 {
		text += fmt.Sprintf("%d of %s hit the limit, so a forecast gives lower bounds.\n", s.Censored, counted(s.Runs, "run"))
	}
	return text
}
