package cdcl

import "github.com/magpie-sat/magpie/internal/host/memory"

// The engine's tables ask the budget for memory as they grow, and the engine fails if they
// get none. A technique can be left out, so it asks beforehand, by an estimate.

// footprint is the bytes that a technique allocates, for each item of the irredundant clauses and beside them.
type footprint struct{ perVariable, perClause, perLiteral, extra memory.Size }

// literalCount is that of the irredundant clauses at the last rebuild.
func (s *Solver) literalCount() int {
	longClauses := s.irredundant - s.binaryCount
	return max(int(s.arena.learned)-headerWords*longClauses, 0) + 2*s.binaryCount
}

func (s *Solver) bytes(f footprint) memory.Size {
	return f.perVariable*memory.Size(len(s.vars)) + f.perClause*memory.Size(s.irredundant) + f.perLiteral*memory.Size(s.literalCount()) + f.extra
}

func (s *Solver) hasRoom(f footprint) bool { return s.config.Memory.Allows(s.bytes(f)) }

// hasRoomToConnect estimates the occurrence lists, less the watches that they replace, the
// binary clauses in the arena, and the order of elimination.
func (s *Solver) hasRoomToConnect() bool {
	const bytesPerWatch, bytesPerBinary = 8, 28
	extra := bytesPerBinary*s.binaryCount - bytesPerWatch*len(s.watches.pool) - 4*(cap(s.arena.words)-len(s.arena.words))
	needed := s.bytes(footprint{perVariable: 28, perLiteral: 10, extra: memory.Size(extra)})
	return s.config.Memory.GrantTables(needed) == needed
}

// grantWords returns by how many of the wanted words elimination may let its lists grow. It
// leaves as much again for the extension and for what the next rebuild needs.
func (s *Solver) grantWords(wanted int) int {
	const bytesPerWord = 2 * 4
	return int(s.config.Memory.GrantTables(bytesPerWord*memory.Size(wanted)) / bytesPerWord)
}

// trimTables gives back the room that the tables of clauses have and do not use. It needs
// the clauses to be attached.
func (s *Solver) trimTables() {
	s.setAside = memory.Trim(s.tables, s.setAside[:0])
	s.arena.words = memory.Trim(s.tables, s.arena.words)
	s.watches.pool = memory.Trim(s.tables, s.watches.pool)
	s.binaries = memory.Trim(s.tables, s.binaries)
}
