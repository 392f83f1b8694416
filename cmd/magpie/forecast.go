package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie/internal/format/files"
	"github.com/magpie-sat/magpie/internal/host/process"
	"github.com/magpie-sat/magpie/internal/tools/forecast"
)

// forecastFlags is the command line of forecast.
type forecastFlags struct {
	workers forecastWorkers
	assumed choiceFlag
	json    bool
	html    string
	column  string
}

func newForecastCommand() *cobra.Command {
	var f forecastFlags
	cmd := &cobra.Command{
		Use:   "forecast TIMES --workers 8,64",
		Short: "Predict each strategy's run time from a sample",
		Long: `Read the run times of one worker from TIMES ("-" for standard input), as 'magpie sample'
prints them, and compute the expected time and the quartiles of portfolio, partition,
safe and repeated on more workers that share no clauses.

Strategies that split the formula get two rows: "ideal", where each of k parts is k times
easier than the formula, and "void", where each is as hard. --case says how many
of the parts have a model: none, one or all.`,
		Example: `  magpie forecast times.txt --workers 8,64
  magpie forecast times.csv --workers 16 --case many-solutions --html forecast.html`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.check(cmd, args); err != nil {
				return err
			}
			return process.DoUnlessStuck(cmd.Context(), func() error { return f.run(cmd, args[0]) })
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.VarP(&f.workers, "workers", "j", "forecast for these numbers of workers: 8,64")
	f.assumed.register(cmd, "case", "what the formula is", string(forecast.Unsat),
		string(forecast.Unsat), string(forecast.OneSolution), string(forecast.ManySolutions))
	flags.StringVar(&f.column, "column", "", "take the times from the column with this `HEADING`")
	flags.BoolVar(&f.json, "json", false, "print the rows as JSON instead of a table")
	flags.StringVar(&f.html, "html", "", "also write a page with plots to `FILE`")
	return cmd
}

func (f *forecastFlags) check(cmd *cobra.Command, args []string) error {
	switch {
	case len(args) != 1:
		return fmt.Errorf("got %d file names; give one file of times, or - for standard input", len(args))
	case len(f.workers) == 0:
		return errors.New("give --workers with the numbers of workers to forecast for, such as 8,64")
	case cmd.Flags().Changed("html"):
		return forecast.CheckPage(f.html, args[0])
	}
	return nil
}

func (f *forecastFlags) run(cmd *cobra.Command, path string) error {
	sample, err := forecast.ReadFile(path, f.column)
	if err != nil {
		return err
	}
	result := forecast.New(sample, forecast.Case(f.assumed.value), f.workers)
	if f.html != "" {
		if err := result.WritePage(f.html, path, warnOn(cmd)); err != nil {
			return err
		}
	}
	write := result.WriteTable
	if f.json {
		write = result.WriteJSON
	}
	if err := write(cmd.OutOrStdout()); err != nil {
		return files.WriteError("forecast", "standard output", err)
	}
	return nil
}
