// Package solver defines the engines that workers drive. Engines know nothing
// of actors, loggers or the clock.
package solver

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/cdcl"
	"github.com/magpie-sat/magpie/solver/internal/engine"
)

type (
	// Config sets up one engine.
	Config = engine.Config
	// Limit ends a slice.
	Limit = engine.Limit
	// Phase names what an engine is doing.
	Phase = engine.Phase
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

// Engine solves one formula under a cube, a slice at a time. It is not safe for
// concurrent use. After a panic, only Stats and Close may be called.
type Engine interface {
	// Assume replaces the cube, which is empty at first. What was learned stays.
	Assume(cube cnf.Cube)
	// Run carries on where the last slice stopped, in whichever phase. Once it
	// has an answer it repeats that until the next Assume.
	Run(limit Limit) Status
	// Model returns a model of the formula and the cube, after Satisfiable.
	Model() cnf.Model
	// Core returns the literals of the cube that the refutation needed, after
	// Refuted. It is empty only if the formula has no model.
	Core() cnf.Cube
	// Import queues a copy of clauses that follow from the formula. The engine
	// may drop any of them.
	Import(clauses cnf.Batch)
	// Export returns the best clauses learned since the last call. They follow
	// from the formula alone, and are valid until the next Run.
	Export() cnf.Batch
	// Stats returns the counters.
	Stats() Stats
	// Close frees the engine.
	Close()
}

// NewCDCL returns a conflict-driven engine for f. It is cheap: the first slices
// load the formula.
func NewCDCL(f *cnf.Formula, config Config) Engine { return cdcl.New(f, config) }
