package magpie

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

func (o Options) checkRanges() error {
	_, known := strategies[o.Strategy]
	_, knownPhase := polarities[o.Phase]
	switch {
	case !knownPhase:
		return fmt.Errorf("there is no phase %q", o.Phase)
	case !known:
		return fmt.Errorf("there is no strategy %q", o.Strategy)
	case !slices.Contains([]Engine{EngineAuto, EngineCDCL, EngineDPLL, EngineHybrid, EngineWalk, EngineExternal}, o.Engine):
		return fmt.Errorf("there is no engine %q", o.Engine)
	case o.Workers < 0 || o.Workers > MaxWorkers:
		return fmt.Errorf("cannot run %d workers: the range is 1 to %d", o.Workers, MaxWorkers)
	case o.Conflicts < 0:
		return fmt.Errorf("the limit of %d conflicts is negative", o.Conflicts)
	case o.ScatterTime < 0:
		return fmt.Errorf("the scatter time of %v is negative", o.ScatterTime)
	case o.Memory < 0 || o.CheckpointEvery < 0:
		return errors.New("the limit on memory, or the time between checkpoints, is negative")
	case o.BranchDepth < 0:
		return fmt.Errorf("the branch depth of %d is negative; give a length, or 0 for one that adapts", o.BranchDepth)
	}
	return nil
}

func (o Options) repeatable() bool { return o.Deterministic || o.Simulate }

func (o Options) checkRepeatable() error {
	kind := "deterministic"
	if o.Simulate {
		kind = "simulated"
	}
	switch {
	case !o.repeatable():
	case o.Cluster != nil:
		return fmt.Errorf("a %s run cannot use a cluster, as nodes come and go and their messages arrive by the clock; choose one of the two", kind)
	case o.Engine == EngineExternal:
		return fmt.Errorf("a %s run cannot use an external solver, whose work is measured by the clock; choose one of the two", kind)
	}
	return nil
}

func (o Options) checkCluster() error {
	if o.Cluster != nil {
		settings := o.Cluster.settings(o.log)
		return settings.Check()
	}
	if o.CoordinateOnly {
		return errors.New("a host without workers only coordinates, which needs a cluster; give it at least 1 worker, or an address to listen on")
	}
	return nil
}

func (o Options) checkEngine() error {
	switch external := o.Engine == EngineExternal; {
	case !external && len(o.Command) > 0:
		return fmt.Errorf("an external solver takes the place of the engine %s; choose one of the two", o.Engine)
	case !external:
		return nil
	case o.Proof != nil:
		return errors.New("an external solver gives no proof that could be merged; use the engine cdcl, dpll or hybrid, or ask for no proof")
	case len(o.Command) == 0:
		return errors.New("the external engine needs a command")
	case strategies[o.Strategy].Splits() && !strategies[o.Strategy].Mixes:
		return fmt.Errorf("an external solver cannot give branches away, as the strategy %s needs; "+
			"use portfolio, partition, safe or repeated", o.Strategy)
	case o.Phase != "":
		return errors.New("an external solver cannot be told the phase; put its own flag for that into its command")
	case o.Conflicts > 0:
		return errors.New("the conflicts of an external solver cannot be counted; use a time limit, or the engine cdcl, dpll or hybrid")
	}
	// A solver would answer for that formula, and take ours for the name of a proof.
	for _, word := range o.Command[1:] {
		if _, err := os.Stat(word); err == nil && strings.Contains(filepath.Base(word), ".cnf") {
			return fmt.Errorf("the external solver's command names the formula %s; leave that out, as the path of each part is added", word)
		}
	}
	if _, err := exec.LookPath(o.Command[0]); err != nil {
		return fmt.Errorf("cannot run the external solver %q: %w; install it, or give its path", o.Command[0], errors.Unwrap(err))
	}
	return nil
}
