package engine

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof"
)

// Plan says what a simplifier may do beside the techniques of every engine.
type Plan struct {
	// Search allows a short search before the first step, and a plain search beside them all.
	Search bool
	// Reason allows Gaussian elimination and new variables. Without a proof it also allows counting
	// and symmetry breaking.
	Reason bool
	// Keep lists variables that must be among the reduction's.
	Keep []cnf.Var
	// Invented is how many variables the proof has invented before. The simplifier's own come after them.
	Invented int
	// Definitions are clauses over those variables and the kept ones. They go into the reduction as they are.
	Definitions []cnf.Clause
}

// Simplification asks for a formula to be simplified before the workers start.
type Simplification struct {
	Formula *cnf.Formula
	Plan    Plan
	// Config has the settings of the first workers. The simplifier sets Index, Peers and Proof itself.
	Config Config
	// SpareCore lets a plain search race the simplifier, so that a formula that needs no
	// simplification does not wait for it.
	SpareCore bool
	// Repeatable keeps the two in step, so that the result depends on the request alone.
	Repeatable bool
	// Proof, if set, gets the steps. The caller flushes it.
	Proof *proof.Writer
}

// Simplified is what a simplification has left.
type Simplified struct {
	// Reduction is nil if the simplifier gave up. A formula that it has decided is reduced
	// to no clause, or to the empty one.
	Reduction *cnf.Reduction
	// Learned has a snapshot over the reduction's variables for each engine that has searched.
	Learned []Snapshot
	// Invented counts the variables that the proof has beyond the formula's.
	Invented int
	// DroppedModels says that a symmetry was broken.
	DroppedModels bool
	// ShortOfMemory says that a step was left out for lack of room.
	ShortOfMemory bool
	// Stats adds up the work. Its Ticks are those of the engine that took the longest.
	Stats Stats
	// Failures are the panics of engines. One for lack of memory is a memory.TooLargeError.
	Failures []error
}
