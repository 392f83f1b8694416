package setup

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/magpie-sat/magpie/internal/engine"
)

// CheckRanges returns an error if the engine is unknown, or a number is out of its range.
func (c Choices) CheckRanges() error {
	switch {
	case !slices.Contains([]Engine{Auto, CDCL, DPLL, Hybrid, Walk, External}, c.Engine):
		return fmt.Errorf("there is no engine %q", c.Engine)
	case c.Workers < 0 || c.Workers > MaxWorkers:
		return fmt.Errorf("cannot run %d workers: the range is 1 to %d", c.Workers, MaxWorkers)
	case c.Conflicts < 0:
		return fmt.Errorf("the limit of %d conflicts is negative", c.Conflicts)
	case c.ScatterTime < 0:
		return fmt.Errorf("the scatter time of %v is negative", c.ScatterTime)
	case c.Memory < 0 || c.SaveEvery < 0:
		return errors.New("the limit on memory, or the time between checkpoints, is negative")
	case c.BranchDepth < 0:
		return fmt.Errorf("the branch depth of %d is negative; give a length, or 0 for one that adapts", c.BranchDepth)
	}
	return nil
}

// CheckEngine returns an error if an external solver is asked for, but cannot serve this run.
func (c Choices) CheckEngine() error {
	switch external := c.Engine == External; {
	case !external && len(c.Command) > 0:
		return fmt.Errorf("an external solver takes the place of the engine %s; choose one of the two", c.Engine)
	case !external:
		return nil
	case c.Proving:
		return errors.New("an external solver gives no proof that could be merged; use the engine cdcl, dpll or hybrid, or ask for no proof")
	case len(c.Command) == 0:
		return errors.New("the external engine needs a command")
	case c.Strategy.Splits() && !c.Strategy.Mixes:
		return fmt.Errorf("an external solver cannot give branches away, as the strategy %s needs; "+
			"use portfolio, partition, safe or repeated", c.Strategy.Name)
	case c.Polarity != engine.AnyPolarity:
		return errors.New("an external solver cannot be told the phase; put its own flag for that into its command")
	case c.Conflicts > 0:
		return errors.New("the conflicts of an external solver cannot be counted; use a time limit, or the engine cdcl, dpll or hybrid")
	}
	// If the command names a formula, the solver would solve that one, and take the path that we
	// add for the file to write its proof to.
	for _, word := range c.Command[1:] {
		if _, err := os.Stat(word); err == nil && strings.Contains(filepath.Base(word), ".cnf") {
			return fmt.Errorf("the external solver's command names the formula %s; leave that out, as the path of each part is added", word)
		}
	}
	if _, err := exec.LookPath(c.Command[0]); err != nil {
		return fmt.Errorf("cannot run the external solver %q: %w; install it, or give its path", c.Command[0], errors.Unwrap(err))
	}
	return nil
}
