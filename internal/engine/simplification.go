package engine

import "github.com/magpie-sat/magpie/internal/cnf"

// Plan says what a simplifier may do beside the techniques of every engine.
type Plan struct {
	// Accompanied says that a worker searches the formula beside the simplifier, which then searches only a small one itself.
	Accompanied bool
	// Trial allows a short search before the first step.
	Trial bool
	// Reason allows Gaussian elimination, counting and new variables, and symmetry breaking too unless KeepModels is set.
	Reason, KeepModels bool
	// Cores is the most that the simplifier will be given, its own included. It divides its work by that.
	Cores int
	// Keep lists variables that must be among the reduction's.
	Keep []cnf.Var
	// Invented is how many variables the proof has invented before. The simplifier's own come after them.
	Invented int
	// Definitions are clauses over those variables and the kept ones. They go into the reduction as they are.
	Definitions []cnf.Clause
}

// TrialConflicts is the length of the search that settles easy formulas before they are simplified.
const TrialConflicts = 2000

// TrialTicks ends that search too, as a conflict on a large input can take very long. It is about a third of what simplifying takes.
func TrialTicks(clauses int) Ticks {
	const floor, perClause = 500_000, 30
	return floor + perClause*Ticks(clauses)
}

// HugeClauses is the size above which a simplifier with company starts on elimination at once. It
// leaves the merging of equal gates to the first of the workers that search beside it.
const HugeClauses = 2_000_000

// Simplification is the job of reducing one formula. It outlives the engines that attempt it.
type Simplification interface {
	// Attempt makes an engine for the job. Each attempt has a higher number than the last, whose
	// engine must be closed.
	Attempt(number int, config Config) Simplifier
	// Invented counts the variables that the proof may have beyond the formula's. It may be called at any time.
	Invented() int
	// Result returns what an attempt has left, once its engine is closed.
	Result(attempt int) Simplified
}

// Simplifier is an engine that reduces its formula. It takes no cube, and may find the answer
// on the way. It may drop models, so it exports no clause and its snapshots are empty.
type Simplifier interface {
	Engine
	// Finished reports whether it has a result, or has given up. It need not be run any more.
	Finished() bool
	// WantsCores reports whether it has work for more than one core just now.
	WantsCores() bool
	// Borrow lets the coming slices use so many more cores. The ticks of a slice are those of its busiest core.
	Borrow(cores int)
}

// Simplified is what a simplification has left.
type Simplified struct {
	// Reduction is nil if the simplifier gave up.
	Reduction *cnf.Reduction
	// Learned is over the reduction's variables. It is empty if the simplifier has not searched.
	Learned Snapshot
	// DroppedModels says that a symmetry was broken. A proof then knows the reduction's variables under new names.
	DroppedModels bool
	// ShortOfMemory says that a step was left out for lack of room, or that the simplifier gave up for that.
	ShortOfMemory bool
}
