// Package cdcl is the conflict-driven engine. To learn it, read search.go,
// propagate.go and analyze.go; every other technique has a file of its own.
//
// All that it derives follows from the formula, and it removes variables only in
// ways that keep every model of the others. So its clauses may be shared, and it
// may take any cube.
package cdcl

import (
	"math/rand/v2"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Code that means the formula's numbering spells out cnf.Lit and cnf.Var.
type (
	lit      = cnf.Lit
	variable = cnf.Var
	clause   = cnf.Clause
	glue     = cnf.Glue
	ticks    = engine.Ticks
)

// Solver implements solver.Engine.
type Solver struct {
	// The clauses and the assignment.
	trail
	arena        arena
	watches      watchTable
	binaries     []binaryClause // while detached
	names        names
	extension    cnf.Extension
	removed      int    // variables that still have a number
	published    uint32 // units on the trail that the proof has
	irredundant  int    // clauses, at the last rebuild
	binaryCount  int    // those of them that are binary
	inconsistent bool

	// Propagation and analysis.
	conflict         conflict
	ignored          ref // by propagation, while it is vivified
	moved            []movedWatch
	fetched          lit
	movedCount       uint32
	analysis         analysis
	binaryAntecedent [1]lit

	// Heuristics.
	profile             profile
	random              *rand.Rand
	randomUntil         int64 // conflicts
	mode                mode
	queue               queue
	heap                heap
	scoreStep           float64
	decisionRate        average
	decisionsAtConflict int64
	phases              phases
	restarts            restarts
	tiers               [2]tiers // by mode

	// Simplification.
	reductions, probings, eliminations schedule
	efforts                            efforts
	rebuilt                            struct{ at, cost ticks }
	shedding                           bool
	nextProbe                          lit
	eliminator                         eliminator
	vivifier                           vivifier
	sweeper                            sweeper
	simplifier                         simplifier
	invented                           int // variables

	// Scratch space.
	inClause []bool // by literal; all false between uses
	clause   []lit
	setAside []lit

	// The outside.
	formula  *cnf.Formula
	config   engine.Config
	slices   engine.Slicer
	prepared bool
	midway   bool // the coroutine is within a search
	pause    pause
	cube     cube
	sharing  sharing
	ranking  ranking
	status   engine.Status
	model    cnf.Model
	stats    engine.Stats
	fired    fired
}

// fired counts the successes of each technique. Tests tell by it that each has run.
type fired struct {
	shrunk, reduced, compacted, substituted, failed, vivified             int64
	subsumed, strengthened, eliminated, gates, restored, walked           int64
	lucky, congruent, swept, parities, projected, counted, cuts, factored int64
}

// New returns an engine for f. The first slices load it.
func New(f *cnf.Formula, config engine.Config) *Solver {
	s := &Solver{
		formula:   f,
		config:    config,
		profile:   profileOf(config),
		random:    rand.New(rand.NewPCG(config.Seed, uint64(config.Index))),
		ignored:   noRef,
		scoreStep: 1,
	}
	s.tables = memory.NewAllocator(config.Memory)
	s.arena.tables, s.watches.tables = s.tables, s.tables
	s.queue.newest = noVar
	for i := range s.tiers {
		s.tiers[i] = tiers{first: 2, second: 6, exported: 6}
	}
	s.stats.Phase = engine.Load
	s.slices.Start(s.serve)
	return s
}

// Model returns the model that the last Run found.
func (s *Solver) Model() cnf.Model { return s.model }

// Stats returns the counters.
func (s *Solver) Stats() engine.Stats {
	stats := s.stats
	stats.Variables = int64(s.activeVariables())
	return stats
}
