package bench

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Choices are the values that the solve command accepts. A sweep is checked against them
// beforehand, so that a typing error does not show up as a series of crashed runs.
type Choices struct {
	Strategies, Engines []string
	MaxWorkers          int
}

func (s Sweep) check(choices Choices) error {
	err := cmp.Or(
		checkNames("strategy", s.Strategies, choices.Strategies),
		checkNames("engine", s.Engines, choices.Engines),
		checkDistinct("workers", s.Workers),
	)
	if err != nil {
		return err
	}
	for _, n := range s.Workers {
		if n < 1 || n > choices.MaxWorkers {
			return fmt.Errorf("--workers takes numbers from 1 to %d, not %d", choices.MaxWorkers, n)
		}
	}
	return nil
}

func parseSeeds(texts []string) ([]uint64, error) {
	var seeds []uint64
	for _, text := range texts {
		seed, err := strconv.ParseUint(text, 10, 64)
		if err != nil {
			return nil, fmt.Errorf("--seeds takes whole numbers, as in 1,2,3, not %q", text)
		}
		seeds = append(seeds, seed)
	}
	return seeds, checkDistinct("seeds", seeds)
}

func checkNames(flag string, names, known []string) error {
	for _, name := range names {
		if !slices.Contains(known, name) {
			return fmt.Errorf("--%s lists %q: want one of %s", flag, name, strings.Join(known, ", "))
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
