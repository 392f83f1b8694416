package engine

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Ticks measure work in memory accesses, roughly. Unlike time, they repeat exactly.
type Ticks int64

// Status is what an engine knows about the formula under its cube.
type Status uint8

// The states of a search.
const (
	Unknown Status = iota
	Satisfiable
	Refuted
)

// Phase names what an engine is doing. It is an alias because it is part of a message,
// and gogo's proto.Equal panics on a string of a named type.
type Phase = string

// The phases of the engines.
const (
	Load       Phase = "load"
	Search     Phase = "search"
	Reduce     Phase = "reduce"
	Substitute Phase = "substitute"
	Probe      Phase = "probe"
	Vivify     Phase = "vivify"
	Subsume    Phase = "subsume"
	Eliminate  Phase = "eliminate"
	Congruence Phase = "congruence"
	Fraig      Phase = "fraig"
	Sweep      Phase = "sweep"
	Gauss      Phase = "gauss"
	Count      Phase = "count"
	Symmetry   Phase = "symmetry"
	Factor     Phase = "factor"
	Walk       Phase = "walk"
	Import     Phase = "import"
	Restore    Phase = "restore"
	Extend     Phase = "extend"
	LookAhead  Phase = "look-ahead"
)

// Config sets up one engine.
type Config struct {
	// Seed and Index decide the search. Engines of one run differ in Index,
	// which is below Peers.
	Seed  uint64
	Index int
	// Elsewhere is how many of the lower indices are not those of an engine in this process.
	Elsewhere int
	// Peers is the number of engines in the run, this one included.
	Peers int
	// Divided says that the peers search other cubes or share nothing, so this engine should be an all-rounder.
	Divided bool
	// Share makes the engine collect its best clauses for Export.
	Share bool
	// Proof, if set, gets every step. The negation of a core, and of a branch that
	// is refuted, follows there by unit propagation until the next Run.
	Proof cnf.Proof
	// Resume, if set, is what an earlier run had learned. The Proof must have its clauses.
	Resume *Snapshot
	// Simplified says that the formula is a simplifier's.
	Simplified bool
	// Unbound says that the engine will get no cube, definition or later formula. It may then add variables of its own.
	Unbound bool
	// Provisional says that a simplifier is at work on the same formula. The engine then only
	// searches, and its snapshots hold only what the simplifier's result will lack.
	Provisional bool
	// Polarity is the value that each variable is first tried with.
	Polarity Polarity
	// Memory, if set, is asked before the engine grows. If it refuses what the engine cannot
	// do without, Run panics with a memory.TooLargeError.
	Memory *memory.Budget
	// Eager makes every technique run every few conflicts, for tests.
	Eager bool
	// OnPhase, if set, is called inside Run whenever a phase starts.
	OnPhase func(Phase)
}

// A lean CDCL engine shares the formula's short clauses with its peers, and so cannot simplify it any
// further. Teamed engines are lean from LeanClauses on, if the simplifier has had the formula or
// is at work on it. One in LeanTeam of a process never is.
const (
	LeanClauses = 1_000_000
	LeanTeam    = 16
)

// Teamed reports whether the engine has peers on the same search, with which it shares its clauses.
func (c *Config) Teamed() bool { return c.Peers > 1 && !c.Divided }

// TeamSize is 1 for an engine that is not teamed.
func (c *Config) TeamSize() int {
	if c.Teamed() {
		return c.Peers
	}
	return 1
}

// KeepUpTo returns the imported clauses of at most so many literals, and gives the others back.
func (c *Config) KeepUpTo(size int, imported cnf.Batch) cnf.Batch {
	return imported.Filter(func(_ cnf.Glue, clause cnf.Clause) bool {
		if len(clause) > size {
			c.GiveBack(clause)
		}
		return len(clause) <= size
	})
}

// GiveBack deletes an imported clause from the proof, if there is one. Units stay for good.
func (c *Config) GiveBack(imported cnf.Clause) {
	if c.Proof != nil && len(imported) > 1 {
		c.Proof.Delete(imported)
	}
}

// Limit ends a slice when either amount has been spent in it.
type Limit struct {
	Ticks     Ticks
	Conflicts int64 // 0 for no limit
}

// Branch is a split of an engine's cube. The engine carries on under the cube and
// Literal. The other side, the cube and its negation, is then the caller's.
type Branch struct {
	Literal      cnf.Lit
	OtherRefuted bool
}

// Snapshot is what an engine has learned. The clauses follow from the formula and the definitions.
type Snapshot struct {
	Clauses cnf.Batch
	Phases  cnf.Model // may be empty
	// Ranks go with Phases, and are 0 for each variable that had left the search. The higher
	// the rank of another, the sooner it was to be decided.
	Ranks     []uint32
	Conflicts int64 // that it took
}
