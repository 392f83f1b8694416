package cdcl

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

// Walker is local search as an engine. A Solver loads the formula and propagates its
// units, and in the end follows the walk to its model. It ignores cubes, and can refute only
// a formula that propagation refutes.
type Walker struct{ *Solver }

// NewWalker returns an engine for f. The first slices load it.
func NewWalker(f *cnf.Formula, config engine.Config) Walker {
	config.Resume, config.Share = nil, false
	return Walker{NewScripted(f, config, func(c *Search) engine.Status {
		c.Load(c.store.Load)
		lucky := c.TryLucky()
		if !lucky {
			c.inprocessor.Unfactor()
			c.store.AtRoot(engine.Walk, c.rephaser.walk.FindModel)
		}
		return c.Finish()
	})}
}

// Assume changes nothing.
func (Walker) Assume(cnf.Cube) {}

// Branch reports false.
func (Walker) Branch(bool) (engine.Branch, bool) { return engine.Branch{}, false }

// Snapshot is empty.
func (Walker) Snapshot() (engine.Snapshot, bool) { return engine.Snapshot{}, true }

// Import drops the clauses.
func (w Walker) Import(clauses cnf.Batch) {
	for _, c := range clauses.All() {
		w.store.Config.GiveBack(c)
	}
}
