package solver

// Engine is a search of your own, which package actors can run on all cores. It searches one
// formula, a slice at a time, under a cube: a list of literals that it assumes to be true.
//
// Its methods are never called concurrently, though not always from the same goroutine. It may
// keep the slices that it is given, and may reuse those that it returns at its next call. An
// engine that panics is replaced by a new one.
//
// An engine may also implement [Splitter], [Sharer] and [io.Closer]. Close is called once, when
// the engine is no longer needed, even after a panic. These interfaces will never get more
// methods: any new ability will be another optional interface.
type Engine interface {
	// Assume starts a search under the cube, in place of any earlier one. It is called before
	// the first Search, and again before any Search that follows an answer. The engine may keep
	// whatever it has learned that follows from the formula alone.
	Assume(cube []Lit)
	// Search carries on from where the last call stopped, and returns after about the given
	// effort, which counts memory accesses or the literals visited. It returns Unknown if it
	// needs more, Satisfiable if it has a model of the formula, and Unsatisfiable if no model
	// makes the cube true.
	//
	// A call should take a few milliseconds, since the worker can neither give work away nor
	// stop before it returns. It must make some progress, however small the effort.
	Search(effort int) Answer
	// Model returns the true literals of the model, after Search has returned Satisfiable.
	// Variables that it leaves out count as false. The model need not make the cube true.
	Model() []Lit
}

// Splitter is an Engine that can give away a part of its search without starting over.
type Splitter interface {
	Engine
	// Split divides the cube in two, after a Search that has returned Unknown. The first
	// decision of a depth-first search is the best place, since that gives the most work away.
	// It returns false if the engine has nothing to split on just now.
	Split() (Branch, bool)
}

// Branch is the result of a split. The engine adds Lit to its cube, and carries on. The other
// side, which is the old cube and the negation of Lit, is then no longer the engine's concern.
type Branch struct {
	// Lit must be of a variable that is not in the cube yet.
	Lit Lit
	// OtherRefuted says that the engine has already shown that the other side has no model.
	OtherRefuted bool
}

// Sharer is an Engine that exchanges learned clauses with the engines of the other workers.
type Sharer interface {
	Engine
	// Export returns the clauses worth sharing that were learned since the last call. Each must
	// follow from the formula alone, whatever the cube. Shorter ones are passed on first.
	Export() [][]Lit
	// Import gives the engine clauses that other engines have exported. It may ignore any of them.
	Import(clauses [][]Lit)
}
