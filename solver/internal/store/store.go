// Package store holds all the data that a CDCL engine touches often: the clauses, their
// watches, the assignment and the order of the variables. It propagates, and keeps the proof
// in step with each change. It has no policy: package cdcl searches on it, and the packages
// inprocess and presolve simplify it.
//
// It has the engine's only unsafe code, in unsafe.go and visit_amd64.s.
package store

import (
	"math/rand/v2"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Literals and variables are in the store's numbering. Code that means the formula's spells out cnf.Lit and cnf.Var.
type (
	// Lit is a literal.
	Lit = cnf.Lit
	// Var is a variable.
	Var  = cnf.Var
	glue = cnf.Glue
	// Ticks measure work.
	Ticks = engine.Ticks
)

// Store is the clauses and the assignment of one CDCL engine.
type Store struct {
	Trail
	Meter
	Propagator
	Census

	Arena    Arena
	Watches  Watches
	Binaries []BinaryClause // holds the binary clauses between Detach and Attach
	// Extension holds the clauses of the removed variables, in the formula's numbering.
	Extension cnf.Extension
	// Goal holds the cases that the search tries in turn, in the formula's numbering. See package goal.
	Goal cnf.Clause
	// Inconsistent says that the empty clause was derived.
	Inconsistent bool
	// Listener, if set, hears of each irredundant clause that comes or goes.
	Listener Listener

	Names  Names
	Order  Order
	Phases Phases
	tiers  [2]Tiers // of the focused mode, then of the stable one

	Formula *cnf.Formula
	Config  engine.Config
	Random  *rand.Rand
	Room    Room
	// Lean has the store share the formula's short clauses with its peers, and must be set before Load.
	// It can then neither remove nor renumber variables, and its iterators leave those clauses out.
	Lean bool
	// NeverRestores says that removed variables only need values, and so Extension need not hold all of their clauses.
	NeverRestores bool
	Proof         ProofLog
	Outbox        Outbox

	// RebuildCost is the ticks that the last Attach took, and rebuiltAt is when it ended.
	RebuildCost, rebuiltAt Ticks

	// InClause and Scratch are for whoever runs just now. InClause must be left all false.
	InClause LiteralSet
	Scratch  []Lit
	setAside []Lit // the learned clauses, while the arena is swept
}

// Census counts what the store holds.
type Census struct {
	Removed   int    // variables that are eliminated or substituted, and still have a number
	Published uint32 // units on the trail that the proof and the peers have
	// These are as of the last Attach.
	Irredundant         int
	IrredundantBinaries int
	// Compactions counts over the whole life of the store. Only tests read it.
	Compactions int64
}

// Listener follows the irredundant clauses while they are rewritten.
type Listener interface {
	Gained(c []Lit)
	Lost(c []Lit)
}

// New returns an empty store. A call to Load must come first, and one to Close last.
func New(f *cnf.Formula, config engine.Config) *Store {
	s := &Store{Formula: f, Config: config, Random: rand.New(rand.NewPCG(config.Seed, uint64(config.Index)))}
	s.Tables = memory.NewAllocator(config.Memory)
	s.Arena.tables, s.Watches.tables = s.Tables, s.Tables
	s.Stats.Phase, s.onPhase = engine.Load, config.OnPhase
	s.Ignored = NoRef
	s.Order.Queue.Reset()
	s.Phases.Initial = True
	for i := range s.tiers {
		s.tiers[i] = Tiers{First: 2, Second: 6, exported: 6}
	}
	s.Room.budget = config.Memory
	s.Proof = ProofLog{store: s, Hinted: config.Proof != nil && config.Proof.Hinted()}
	s.Outbox = Outbox{store: s}
	return s
}

// Close ends the engine's coroutine, and frees the tables.
func (s *Store) Close() {
	defer s.Tables.Close()
	defer s.leaveShared()
	s.Slices.Close()
}

// AtRoot runs a step that is not search. Before and after it, the trail is at the root with
// everything propagated. The step is left out if the formula is refuted by then.
func (s *Store) AtRoot(phase engine.Phase, step func()) {
	s.Backtrack(Root)
	s.Tables.Collect() // No caller holds a part of a table.
	began := s.Stats.Ticks
	s.PropagateRoot()
	if !s.Inconsistent {
		s.Enter(phase)
		step()
		s.PropagateRoot()
	}
	if checked && !s.Inconsistent {
		checkInvariants(s)
	}
	s.outsideSearch += s.Stats.Ticks - began
	s.Enter(engine.Search)
}
