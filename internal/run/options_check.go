package run

import (
	"errors"
	"fmt"

	"github.com/magpie-sat/magpie/cluster"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
)

func (o Options) checkRanges() error {
	_, known := strategies[o.Strategy]
	_, knownPhase := polarities[o.Phase]
	switch {
	case !knownPhase:
		return fmt.Errorf("there is no phase %q", o.Phase)
	case o.LRAT && o.Proof == nil:
		return errors.New("LRAT is a form of the proof, and no proof is asked for; name a file for it")
	case o.Standby && o.Checkpoint == "":
		return errors.New("a stand-by waits for the run in a checkpoint directory, and none is given; name that directory")
	case !known:
		return fmt.Errorf("there is no strategy %q", o.Strategy)
	}
	return o.setup().CheckRanges()
}

func (o Options) checkRepeatable() error {
	kind := "deterministic"
	if o.Simulate {
		kind = "simulated"
	}
	switch {
	case !o.repeatable():
	case o.Cluster != nil:
		return fmt.Errorf("a %s run cannot use a cluster, as nodes come and go and their messages arrive by the clock; choose one of the two", kind)
	case o.Engine == setup.External:
		return fmt.Errorf("a %s run cannot use an external solver, whose work is measured by the clock; choose one of the two", kind)
	}
	return nil
}

func (o Options) checkCluster() error {
	if o.Cluster != nil {
		return cluster.Builtin().Check(*o.Cluster)
	}
	if o.CoordinateOnly {
		return errors.New("a host without workers only coordinates, which needs a cluster; give it at least 1 worker, or an address to listen on")
	}
	return nil
}
