package worker

import (
	"fmt"
	"slices"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// A cube that takes long is split every slicesPerSplit, until the stack holds maxStack cubes.
const (
	slicesPerSplit = 32
	maxStack       = 64
)

// work is the cubes that a worker holds: the one that its engine searches, and a stack of
// others. The stack is ordered by length. The engine takes from the top, where the smallest
// piece of the search is, and the worker gives away from the bottom, where the largest is.
type work struct {
	config  *runconfig.Config
	engine  *engineRunner
	reports *reporter
	proof   *prover

	busy        bool     // the engine has a cube
	cube        cnf.Cube // that cube
	age         int      // the slices spent on it
	stack       []cnf.Cube
	definitions cnf.Definitions
	// formulaRefuted says that the engine's latest refutation needed no literal of its cube.
	formulaRefuted bool
}

func newWork(config *runconfig.Config, engine *engineRunner, reports *reporter, proof *prover) work {
	k := work{config: config, engine: engine, reports: reports, proof: proof}
	if config.Resume != nil {
		k.definitions = actor.UnpackCubes(config.Resume.Definitions)
	}
	return k
}

func (k *work) clear() { k.busy, k.cube, k.stack, k.definitions = false, nil, nil, nil }

func (k *work) holding() []cnf.Cube {
	if k.busy {
		return append(slices.Clip(k.stack), k.cube)
	}
	return k.stack
}

func (k *work) add(cubes ...cnf.Cube) {
	k.stack = append(k.stack, cubes...)
	slices.SortStableFunc(k.stack, func(a, b cnf.Cube) int { return len(a) - len(b) })
}

func (k *work) accept(grant *messages.Grant) {
	if grant.Replace {
		k.drop(nil)
	}
	if len(grant.Definitions) > len(k.definitions) {
		k.definitions = actor.UnpackCubes(grant.Definitions)
	}
	k.add(actor.UnpackCubes(grant.Cubes)...)
}

// takeShortest removes the shortest cube from the stack, which must not be empty.
func (k *work) takeShortest() cnf.Cube {
	cube := k.stack[0]
	k.stack = slices.Delete(k.stack, 0, 1)
	return cube
}

// hasNext reports whether the engine is free, and there is a cube for it.
func (k *work) hasNext() bool { return !k.busy && len(k.stack) > 0 }

// startNext gives the engine the cube at the top of the stack.
func (k *work) startNext() {
	k.engine.start()
	top := len(k.stack) - 1
	k.busy, k.cube, k.age = true, k.stack[top], 0
	k.stack = k.stack[:top]
	k.proof.define(k.definitions)
	k.engine.current.Define(k.definitions)
	k.engine.current.Assume(k.cube)
}

// drop gives up all cubes that start with the given prefix.
func (k *work) drop(prefix cnf.Cube) {
	k.stack = slices.DeleteFunc(k.stack, func(c cnf.Cube) bool { return c.HasPrefix(prefix) })
	if !k.busy || !k.cube.HasPrefix(prefix) {
		return
	}
	k.busy = false
	k.engine.current.Assume(nil) // An external solver would otherwise go on with the old cube.
	// A worker that is out of work tells the master at once, to get more. One that steals need
	// not, unless conflicts are limited, so that the master should pass on the rest of its quota.
	k.reports.dueIf(len(k.stack) == 0 && (!k.config.Strategy.Steals || k.config.Conflicts > 0))
}

// refute follows the engine's refutation of its cube. It closes the shortest prefix of the
// cube that holds the core, which may close cubes on the stack too.
func (k *work) refute() {
	core := k.engine.current.Core()
	prefix, ok := k.cube.PrefixHolding(core)
	if !ok {
		panic(fmt.Errorf("the core %v is no part of the cube %v", core, k.cube))
	}
	k.formulaRefuted = len(prefix) == 0
	k.reports.addRefutation(prefix)
	k.drop(prefix)
}

// splitAhead follows each slice. It keeps one cube on the stack, ready to be given away. Unless
// forced, it takes only a branch that the engine's search has made anyway, which costs nothing.
func (k *work) splitAhead(force bool) {
	k.prepareSpare(force)
	// What the engine has refuted within its cube is known to nobody else, and would be lost in
	// a crash. Splitting a cube that takes long keeps that loss small.
	if k.age%slicesPerSplit == 0 && len(k.stack) < maxStack {
		k.split(false)
	}
}

// hasSpare reports whether a cube may be given away. None may before the worker has spent a
// slice on its own, or cubes could go from worker to worker for ever without being searched.
func (k *work) hasSpare() bool { return k.busy && k.age > 0 && len(k.stack) > 0 }

// prepareSpare splits the engine's cube, if that is what it takes to have one to give away.
func (k *work) prepareSpare(force bool) {
	if k.busy && k.age > 0 && len(k.stack) == 0 {
		k.split(force)
	}
}

// spareDepth estimates the length of the cube that a thief would get.
func (k *work) spareDepth() messages.Depth {
	switch {
	case len(k.stack) > 0:
		return messages.Depth(len(k.stack[0]))
	case k.busy:
		return messages.Depth(len(k.cube) + 1)
	default:
		return messages.NoWork
	}
}

// split moves the largest open piece of the engine's cube to the stack, if the engine can split
// just now. Pieces that the engine has refuted already are recorded on the way.
func (k *work) split(force bool) {
	for {
		branch, ok := k.engine.current.Branch(force)
		if !ok {
			return
		}
		other := k.cube.With(branch.Literal.Not())
		k.cube = k.cube.With(branch.Literal)
		if !branch.OtherRefuted {
			k.add(other)
			return
		}
		k.reports.addRefutation(other)
	}
}
