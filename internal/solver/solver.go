// Package solver defines the engines that workers drive. Engines know nothing
// of actors, loggers or the clock.
package solver

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/solver/internal/cdcl"
	"github.com/magpie-sat/magpie/internal/solver/internal/dpll"
	"github.com/magpie-sat/magpie/internal/solver/internal/engine"
	"github.com/magpie-sat/magpie/internal/solver/internal/external"
	"github.com/magpie-sat/magpie/internal/solver/internal/hybrid"
)

type (
	// Branch is a split of an engine's cube.
	Branch = engine.Branch
	// Config sets up one engine.
	Config = engine.Config
	// Limit ends a slice.
	Limit = engine.Limit
	// Phase names what an engine is doing.
	Phase = engine.Phase
	// Polarity is the value that each variable is first tried with.
	Polarity = engine.Polarity
	// Snapshot is what an engine has learned.
	Snapshot = engine.Snapshot
	// Stats are an engine's counters.
	Stats = engine.Stats
	// Status is what an engine knows about the formula under its cube.
	Status = engine.Status
	// Ticks measure work in memory accesses, roughly.
	Ticks = engine.Ticks
)

// The states of a search.
const (
	Unknown     = engine.Unknown
	Satisfiable = engine.Satisfiable
	Refuted     = engine.Refuted
)

// The polarities.
const (
	AnyPolarity    = engine.AnyPolarity
	Positive       = engine.Positive
	Negative       = engine.Negative
	RandomPolarity = engine.RandomPolarity
)

// Engine solves one formula under a cube, a slice at a time. It is not safe for
// concurrent use. After a panic, only Stats and Close may be called.
type Engine interface {
	search
	// Define takes the run's definitions so far. The next Assume may use their variables.
	Define(definitions cnf.Definitions)
}

type search interface {
	// Assume replaces the cube, which is empty at first. What was learned stays.
	Assume(cube cnf.Cube)
	// Run carries on where the last slice stopped, in whichever phase. Once it
	// has an answer it repeats that until the next Assume.
	Run(limit Limit) Status
	// Branch splits the cube as near its top as the search allows, and reports
	// false if it cannot just now. Unless forced, it only gives branches that the
	// search has made anyway.
	Branch(force bool) (Branch, bool)
	// Model returns a model of the formula and the cube, after Satisfiable.
	Model() cnf.Model
	// Core returns the literals of the cube that the refutation needed, after
	// Refuted. It is empty only if the formula has no model.
	Core() cnf.Cube
	// Import queues a copy of clauses that follow from the formula. The engine
	// may drop any of them. With a proof, each must have been added there for this
	// engine, which deletes it when it is done with it.
	Import(clauses cnf.Batch)
	// Export returns the best clauses learned since the last call. They follow
	// from the formula alone, and are valid until the next Run.
	Export() cnf.Batch
	// Snapshot returns what was learned about the formula's own variables. If it
	// reports false, call Run and ask again.
	Snapshot() (Snapshot, bool)
	// Shed asks the engine to free what memory it can, in a coming slice.
	Shed()
	// Stats returns the counters.
	Stats() Stats
	// Close frees the engine.
	Close()
}

// Factory makes an engine for a formula. That is cheap: the first slices load it.
type Factory func(*cnf.Formula, Config) Engine

// NewCDCL returns a conflict-driven engine.
func NewCDCL(f *cnf.Formula, config Config) Engine {
	return renumbered(f, config, func(c Config) dense { return cdcl.New(f, c) })
}

// NewDPLL returns a look-ahead engine.
func NewDPLL(f *cnf.Formula, config Config) Engine {
	return renumbered(f, config, func(c Config) dense { return dpll.New(f, c, nil) })
}

// NewWalk returns a local search. It ignores cubes, and refutes only what propagation does.
func NewWalk(f *cnf.Formula, config Config) Engine {
	return renumbered(f, config, func(c Config) dense { return cdcl.NewWalker(f, c) })
}

// Hybrid makes engines that split by look-ahead and conquer by CDCL. A positive depth
// fixes the length of the cubes; with 0 that adapts.
func Hybrid(depth int) Factory {
	return func(f *cnf.Formula, config Config) Engine {
		return renumbered(f, config, func(c Config) dense { return hybrid.New(f, c, depth) })
	}
}

// External makes engines that run another solver, with a file's name after the
// command's words. They cannot branch, share clauses or write a proof.
func External(command []string) Factory {
	return func(f *cnf.Formula, config Config) Engine {
		return renumbered(f, config, func(c Config) dense { return external.New(f, c, command) })
	}
}

// Scout is a conflict-driven engine that can tell which variables matter.
type Scout interface {
	Engine
	// Rank returns up to n variables, most active first. Until it reports true,
	// call Run and ask again.
	Rank(n int) ([]cnf.Var, bool)
}

type scout struct {
	Engine
	inner *cdcl.Solver
}

func (s scout) Rank(n int) ([]cnf.Var, bool) { return s.inner.Rank(n) }

// NewScout returns the engine for the short run that comes before scattering.
func NewScout(f *cnf.Formula, config Config) Scout {
	var s scout
	s.Engine = renumbered(f, config, func(c Config) dense {
		s.inner = cdcl.NewScout(f, c)
		return s.inner
	})
	return s
}
