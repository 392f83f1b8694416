package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/tools/bench"
)

// sweepFlags are the lists that bench crosses with its configurations.
type sweepFlags struct {
	bench.Sweep
	seeds []string
}

func (s *sweepFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringSliceVar(&s.Strategies, "strategy", nil, "run each configuration with each strategy of this `list`: master,steal")
	flags.StringSliceVar(&s.Engines, "engine", nil, "and with each engine of this `list`: cdcl,dpll")
	flags.IntSliceVarP(&s.Workers, "workers", "j", nil, "and with each number of workers of this `list`: 1,2,4")
	flags.StringSliceVar(&s.seeds, "seeds", nil, "and with each seed of this `list`: 1,2,3")
	flags.BoolVar(&s.Simulate, "simulate", false, "give each of Magpie's workers a simulated core, and report simulated time")
	for _, name := range []string{"strategy", "engine", "workers", "seeds"} {
		cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.NoFileCompletions))
	}
}

func (s *sweepFlags) cross(configs []bench.Contender) ([]bench.Contender, error) {
	// The flags of solve know which names there are.
	var solve solveFlags
	solve.register(&cobra.Command{})
	err := cmp.Or(
		checkChoices("strategy", s.Strategies, &solve.strategy), checkChoices("engine", s.Engines, &solve.engine),
		checkDistinct("workers", s.Workers),
	)
	if err != nil {
		return nil, err
	}
	for _, n := range s.Workers {
		if n < 1 || n > magpie.MaxWorkers {
			return nil, fmt.Errorf("--workers takes numbers from 1 to %d, not %d", magpie.MaxWorkers, n)
		}
	}
	return s.Cross(configs...), nil
}

func (s *sweepFlags) seedList() ([]uint64, error) {
	var seeds []uint64
	for _, text := range s.seeds {
		seed, err := strconv.ParseUint(text, 10, 64)
		if err != nil {
			return nil, fmt.Errorf("--seeds takes whole numbers, as in 1,2,3, not %q", text)
		}
		seeds = append(seeds, seed)
	}
	return seeds, checkDistinct("seeds", seeds)
}

func checkChoices(flag string, names []string, choice *choiceFlag) error {
	for _, name := range names {
		if err := choice.Set(name); err != nil {
			return fmt.Errorf("--%s lists %q: %w", flag, name, err)
		}
	}
	return checkDistinct(flag, names)
}

func checkDistinct[T comparable](flag string, values []T) error {
	for i, value := range values {
		if slices.Contains(values[:i], value) {
			return fmt.Errorf("--%s lists %v twice; use --runs to repeat", flag, value)
		}
	}
	return nil
}
