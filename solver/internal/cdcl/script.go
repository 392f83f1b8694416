package cdcl

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/inprocess"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// An engine can run a script of searches and other steps, instead of answering cubes. The
// simplifier and the engine for local search are made that way.

// NewScripted returns an engine that runs the script in its slices. That must start with Search.Load. If the
// script returns Unknown, so does every later slice.
func NewScripted(f *cnf.Formula, config engine.Config, script func(*Search) engine.Status) *Solver {
	p := profileOf(f, config)
	p.lean = false // Scripts need all clauses.
	e := newSolver(f, config, p)
	e.store.Slices.Start(func() {
		e.status = script(e.search)
		for {
			e.store.Slices.Suspend()
		}
	})
	return e
}

// Store returns the clauses and the assignment.
func (c *Search) Store() *store.Store { return c.store }

// Inprocessor returns the techniques.
func (c *Search) Inprocessor() *inprocess.Inprocessor { return c.inprocessor }

// Trial searches for a moment, which settles easy formulas.
func (c *Search) Trial() engine.Status {
	s := c.store
	c.stopAt = searchLimit{s.Interval(engine.TrialConflicts), s.Stats.Ticks + engine.TrialTicks(s.Irredundant)}
	return c.run()
}

// TakeImports adds the clauses that are due to be imported, at the root, and reports whether there were any.
func (c *Search) TakeImports() (some bool) {
	for ; c.importer.due() && !c.store.Inconsistent; some = true {
		c.store.AtRoot(engine.Import, c.importer.takeIn)
	}
	return some
}

// Finish searches to the end, for a store that is refuted or whose saved phases are a model.
func (c *Search) Finish() engine.Status {
	c.stopAt = searchLimit{}
	// A rephasing or a case of the goal would lose that model.
	c.rephaser.turns.Next, c.store.Goal = c.store.Stats.Conflicts+1, nil
	return c.run()
}
