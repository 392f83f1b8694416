package cdcl

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/shape"
	"github.com/magpie-sat/magpie/internal/engine"
)

// Walker is local search as an engine. A Solver loads the formula and propagates its
// units, and in the end follows the walk to its model. It ignores cubes: all that it can
// refute is a formula that propagation does.
type Walker struct{ *Solver }

// NewWalker returns an engine for f. The first slices load it.
func NewWalker(f *cnf.Formula, config engine.Config) Walker {
	config.Resume, config.Share = nil, false
	s := New(f, config)
	s.slices.Start(func() {
		s.prepare()
		if s.fired.lucky == 0 {
			s.simplifyBy(engine.Walk, s.walkToModel)
		}
		s.status = s.trial(true)
		s.slices.Suspend()
	})
	return Walker{s}
}

// walkToModel counts a batch of flips as a conflict, so that a limit on those ends it too.
func (s *Solver) walkToModel() {
	s.config.Memory.Require(s.bytes(walkFootprint))
	w, model := s.newWalk(), make(cnf.Model, len(s.vars))
	for v, outer := range s.names.outer {
		model[v] = s.config.FirstValue(outer, s.random.Uint32()&1 == 0)
	}
	w.Solve(model, shape.Of(s.formula).Random, func(fewest int) {
		s.stats.Unsatisfied = int64(fewest)
		if s.stats.Conflicts++; s.stats.Conflicts >= s.slices.EndConflicts {
			s.slices.Suspend()
		}
	})
	s.savePhases(model)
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
		w.config.GiveBack(c)
	}
}
