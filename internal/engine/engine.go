// Package engine is the contract between the engines, which search, and the actors, which
// drive them. Engines know nothing of actors, sockets, loggers or the clock.
package engine

import "github.com/magpie-sat/magpie/internal/cnf"

// Engine solves one formula under a cube, a slice at a time. It is not safe for
// concurrent use. After a panic, only Stats and Close may be called.
type Engine interface {
	Searcher
	// Define takes the run's definitions so far. The next Assume may use their variables.
	Define(definitions cnf.Definitions)
}

// Searcher is the part of an Engine that does not depend on how defined variables are numbered.
type Searcher interface {
	// Assume replaces the cube, which is empty at first. What was learned stays.
	Assume(cube cnf.Cube)
	// Run carries on where the last slice stopped, in whichever phase. Once it
	// has an answer it repeats that until the next Assume.
	Run(limit Limit) Status
	// Branch splits the cube as near its top as the search allows, and reports
	// false if it cannot just now. Unless forced, it only gives branches that the
	// search has made anyway.
	Branch(force bool) (Branch, bool)
	// Model returns a model of the formula and the cube, after Satisfiable. The actors need only
	// a model of the formula, so the mixer of the strategy auto may return one outside of its cube.
	Model() cnf.Model
	// Core returns the literals of the cube that the refutation needed, after
	// Refuted. It is empty only if the formula has no model.
	Core() cnf.Cube
	// Import queues clauses that follow from the formula. Other engines may read the same batch,
	// so nobody changes it from now on. The engine may drop any of them. With a proof, each
	// must have been added there for this engine, which deletes it when it is done with it.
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

// Scout is a conflict-driven engine that can tell which variables matter.
type Scout interface {
	Engine
	// Rank returns up to n variables, most active first. Until it reports true,
	// call Run and ask again.
	Rank(n int) ([]cnf.Var, bool)
}

// Question asks for a model of the formula in which all of the cube holds.
type Question struct {
	Formula *cnf.Formula
	Cube    cnf.Cube
	// AnyOf must hold too, unless it is empty.
	AnyOf cnf.Clause
	// Preferred must not change while an engine runs.
	Preferred Preferences
	// LongestLearned, unless it is 0, has the clauses of up to so many literals kept for Learned.
	LongestLearned int
}

// Preferences has, by variable, the literal that a decision is to make true: 1 for the positive one, -1 for the
// negative one, and 0 to leave that to the engine. It may be shorter than the variables are many.
type Preferences []int8

// Of returns the preference for a variable.
func (p Preferences) Of(v cnf.Var) int8 {
	if int(v) < len(p) {
		return p[v]
	}
	return 0
}

// With returns p with a preference for l, and may change p for that.
func (p Preferences) With(l cnf.Lit) Preferences {
	if missing := int(l.Var()) + 1 - len(p); missing > 0 {
		p = append(p, make(Preferences, missing)...)
	}
	p[l.Var()] = 1
	if l == l.Var().Neg() {
		p[l.Var()] = -1
	}
	return p
}

// Incremental is a conflict-driven engine whose formula may grow between questions.
type Incremental interface {
	Searcher
	// Ask is Assume for the engine's formula, or for a later snapshot from the same builder.
	Ask(q Question)
	// Learned returns the clauses that the question has asked for, since the last call. They are valid until the next Run.
	Learned() cnf.Batch
	// Try is Run on the caller's own stack, which cannot be left in the middle of a phase.
	// So it stops short of any long one, and reports false if only Run can go on.
	Try(limit Limit) (status Status, ok bool)
}

// Catalog holds the engines that are built into package solver.
type Catalog struct {
	// CDCL makes a conflict-driven engine.
	CDCL Factory
	// DPLL makes a look-ahead engine.
	DPLL Factory
	// Walk makes a local search. It ignores cubes, and refutes only what propagation does.
	Walk Factory
	// Hybrid makes engines that split by look-ahead and conquer by CDCL. A positive depth
	// fixes the length of the cubes; with 0 that adapts.
	Hybrid func(depth int) Factory
	// Scout makes the engine for the short run that comes before scattering.
	Scout func(*cnf.Formula, Config) Scout
	// Incremental makes an engine for a snapshot of a cnf.Builder.
	Incremental func(*cnf.Formula, Config) Incremental
	// Simplify sets up the job of reducing a formula once, for all workers.
	Simplify func(*cnf.Formula, Plan) Simplification
}
