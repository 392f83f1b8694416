package adapter

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver"
)

// adapter implements engine.Engine.
type adapter struct {
	formula *Formula
	user    solver.Engine
	stats   engine.Stats

	cube cnf.Cube
	// assumed says that the user's engine has been given the cube. That waits for the next
	// slice, because a worker often replaces a cube before it has searched it.
	assumed bool
	status  engine.Status // under the cube
}

// New returns an engine that has the user's engine search the formula.
func New(formula *Formula, user solver.Engine) engine.Engine {
	if user == nil {
		panic(errors.New("the function that makes engines returned nil"))
	}
	return &adapter{formula: formula, user: user}
}

func (a *adapter) Assume(cube cnf.Cube) { a.cube, a.assumed, a.status = cube, false, engine.Unknown }

func (a *adapter) Run(limit engine.Limit) engine.Status {
	if a.status != engine.Unknown {
		return a.status
	}
	if !a.assumed {
		a.assumed = true
		a.user.Assume(a.formula.nameAll(a.cube))
	}
	answer := a.user.Search(int(limit.Ticks))
	a.stats.Ticks += limit.Ticks
	switch answer {
	case solver.Unknown:
	case solver.Satisfiable:
		a.status = engine.Satisfiable
	case solver.Unsatisfiable:
		a.status = engine.Refuted
	default:
		panic(fmt.Errorf("the engine's Search returned %d, which is no solver.Answer", answer))
	}
	return a.status
}

func (a *adapter) Branch(force bool) (engine.Branch, bool) {
	splitter, ok := a.user.(solver.Splitter)
	switch {
	case ok && a.assumed && a.status == engine.Unknown:
		return a.splitBy(splitter)
	case !ok && force:
		return a.splitAndRestart()
	default:
		return engine.Branch{}, false
	}
}

func (a *adapter) splitBy(splitter solver.Splitter) (engine.Branch, bool) {
	branch, ok := splitter.Split()
	if !ok {
		return engine.Branch{}, false
	}
	l, occurs := a.formula.number(branch.Lit, "the engine's branch")
	if !occurs {
		// Both sides are the same problem, so the engine's side stands for the whole cube.
		return engine.Branch{}, false
	}
	if a.inCube(l.Var()) {
		panic(fmt.Errorf("the engine's branch has the literal %d, whose variable is in its cube already", branch.Lit))
	}
	a.cube = a.cube.With(l)
	return engine.Branch{Literal: l, OtherRefuted: branch.OtherRefuted}, true
}

// splitAndRestart splits for an engine that cannot, on the most frequent variable that is still
// free. The engine must then start over under its half, so this is done only when a thief waits.
func (a *adapter) splitAndRestart() (engine.Branch, bool) {
	for _, v := range a.formula.splitOrder {
		if !a.inCube(v) {
			a.Assume(a.cube.With(v.Pos()))
			return engine.Branch{Literal: v.Pos()}, true
		}
	}
	return engine.Branch{}, false
}

func (a *adapter) inCube(v cnf.Var) bool {
	return slices.ContainsFunc(a.cube, func(l cnf.Lit) bool { return l.Var() == v })
}

func (a *adapter) Model() cnf.Model {
	vars := a.formula.Clauses.Vars()
	model, given := make(cnf.Model, vars), make([]bool, vars)
	for _, named := range a.user.Model() {
		l, occurs := a.formula.number(named, "the engine's model")
		if !occurs {
			continue
		}
		if given[l.Var()] && !model.Holds(l) {
			panic(fmt.Errorf("the engine's model has both %d and %d", -named, named))
		}
		given[l.Var()] = true
		model.Set(l)
	}
	return model
}

// Core is the whole cube, since the user's engine does not say which literals it needed.
func (a *adapter) Core() cnf.Cube { return a.cube }

func (a *adapter) Import(clauses cnf.Batch) {
	sharer, ok := a.user.(solver.Sharer)
	if !ok {
		return
	}
	var named [][]solver.Lit
	for _, c := range clauses.All() {
		named = append(named, a.formula.nameAll(c))
	}
	a.stats.Imported += int64(len(named))
	sharer.Import(named)
}

// Export gives each clause its length for a glue, so that the exchange prefers the short ones.
func (a *adapter) Export() (batch cnf.Batch) {
	sharer, ok := a.user.(solver.Sharer)
	if !ok {
		return nil
	}
	for _, named := range sharer.Export() {
		c, allOccur := a.formula.numberClause(named, "a clause that the engine exported")
		if allOccur {
			batch = batch.Append(cnf.Glue(len(c)), c)
			a.stats.Exported++
		}
	}
	return batch
}

func (a *adapter) Stats() engine.Stats { return a.stats }

// Close panics with the error of the user's engine, which the worker then logs as a warning.
func (a *adapter) Close() {
	if closer, ok := a.user.(io.Closer); ok {
		if err := closer.Close(); err != nil {
			panic(err)
		}
	}
}

// Define has nothing to do, because only the scattering strategies invent variables.
func (*adapter) Define(cnf.Definitions) {}

// Snapshot is empty, because these runs keep no checkpoints.
func (*adapter) Snapshot() (engine.Snapshot, bool) { return engine.Snapshot{}, true }

// Shed does nothing, because the user's engine manages its own memory.
func (*adapter) Shed() {}
