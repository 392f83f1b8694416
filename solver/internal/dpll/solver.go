// Package dpll is the look-ahead engine. At each node of a depth-first search it
// tries the most promising variables both ways, fixes the literals that fail, and
// branches on the variable that shortens the most clauses. It learns nothing, and
// is the engine of choice for small random formulas. The design follows the
// accounts of Heule and van Maaren, and of Knuth.
//
// It uses no pure literals and no autarkies, so it drops no model of its cube.
package dpll

import (
	"math/rand/v2"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

// maxUnits bounds the units that wait to be exported or used.
const maxUnits = 1 << 14

// Solver implements engine.Dense.
type Solver struct {
	clauses clauses
	trail
	measure   measure
	looker    looker
	cube      cnf.Cube
	path      []step // the branches taken below the cube
	adopted   int    // steps that Branch has added to the cube
	rootSize  int    // of the trail before the cube
	conqueror Conqueror
	lemmas    lemmas
	tracer    tracer

	// Requests from outside.
	requested   cnf.Cube
	changed     bool
	definitions []cnf.Cube
	imported    []cnf.Lit

	formula  *cnf.Formula
	config   engine.Config
	random   *rand.Rand // nil for the plain search
	slices   engine.Slicer
	exported cnf.Batch
	status   engine.Status
	model    cnf.Model
	core     cnf.Cube
	stats    engine.Stats
	fired    fired
}

// fired counts the successes of each technique, so that tests can tell that it ran.
type fired struct{ preselected, failed, doubleFailed int64 }

// New returns an engine for f, whose first slices load it. If conqueror is not nil,
// it is offered each node before the look-ahead.
func New(f *cnf.Formula, config engine.Config, conqueror Conqueror) *Solver {
	s := &Solver{formula: f, config: config, conqueror: conqueror, changed: true}
	if config.Seed != 0 || config.Index > 0 && !config.Divided {
		s.random = rand.New(rand.NewPCG(config.Seed, uint64(config.Index)))
	}
	s.stats.Phase, s.tracer.hinted = engine.Load, config.Proof != nil && config.Proof.Hinted()
	s.slices.Start(s.serve)
	return s
}

// Define adds a variable after the last, equal to a conjunction. The next Assume may use it.
func (s *Solver) Define(conjunction cnf.Cube) {
	s.definitions = append(s.definitions, slices.Clone(conjunction))
}

// Assume replaces the cube.
func (s *Solver) Assume(cube cnf.Cube) {
	s.requested, s.changed, s.status = slices.Clone(cube), true, engine.Unknown
}

// Run searches for one slice.
func (s *Solver) Run(limit engine.Limit) engine.Status {
	if s.status == engine.Unknown {
		s.slices.Run(&s.stats, limit)
	}
	return s.status
}

// Branch adds the oldest branch of the search to the cube, if one is still open.
func (s *Solver) Branch(bool) (engine.Branch, bool) {
	if s.changed || s.status != engine.Unknown ||
		!slices.ContainsFunc(s.path[s.adopted:], func(t step) bool { return !t.second }) {
		return engine.Branch{}, false
	}
	oldest := s.path[s.adopted]
	s.adopted++
	return engine.Branch{Literal: oldest.literal, OtherRefuted: oldest.second}, true
}

// Model returns the model that the last Run found.
func (s *Solver) Model() cnf.Model { return s.model }

// Core returns a prefix of the cube that is refuted.
func (s *Solver) Core() cnf.Cube { return s.core }

// Import takes units, for the next cube. Longer clauses would distort the weights of the literals.
func (s *Solver) Import(clauses cnf.Batch) {
	for _, c := range clauses.All() {
		if len(c) == 1 && len(s.imported) < maxUnits {
			s.imported = append(s.imported, c[0])
		} else if s.conqueror == nil {
			s.config.GiveBack(c)
		}
	}
}

// Export returns the literals that were fixed without any assumption.
func (s *Solver) Export() cnf.Batch {
	batch := s.exported
	s.exported = batch[:0]
	return batch
}

// Snapshot is empty: all that this engine finds out is in its refutations.
func (*Solver) Snapshot() (engine.Snapshot, bool) { return engine.Snapshot{}, true }

// Shed has nothing to free.
func (*Solver) Shed() {}

// Stats returns the counters. A conflict is a refuted leaf.
func (s *Solver) Stats() engine.Stats {
	stats := s.stats
	stats.Variables = int64(s.clauses.vars - s.rootSize)
	return stats
}

// Close ends the search.
func (s *Solver) Close() { s.slices.Close() }

func (s *Solver) spend(work int) {
	s.stats.Ticks += engine.Ticks(work)
	if s.stats.Ticks >= s.slices.EndTicks {
		s.slices.Suspend()
	}
}

func (s *Solver) enter(phase engine.Phase) {
	s.stats.Phase = phase
	if s.config.OnPhase != nil {
		s.config.OnPhase(phase)
	}
}
