package store

import "github.com/magpie-sat/magpie/internal/host/memory"

// The engine's tables ask the budget for memory as they grow, and the engine fails if they
// get none. A technique can be left out, so it asks beforehand, by an estimate.

// Footprint is the bytes that a technique allocates, for each item of the irredundant clauses and beside them.
type Footprint struct{ PerVariable, PerClause, PerLiteral, Extra memory.Size }

// LiteralCount is that of the irredundant clauses at the last rebuild.
func (s *Store) LiteralCount() int {
	longClauses := s.Irredundant - s.IrredundantBinaries
	return max(int(s.Arena.Learned)-headerWords*longClauses, 0) + 2*s.IrredundantBinaries
}

// Bytes returns what a footprint comes to for the present formula.
func (s *Store) Bytes(f Footprint) memory.Size {
	return f.PerVariable*memory.Size(len(s.Vars)) + f.PerClause*memory.Size(s.Irredundant) + f.PerLiteral*memory.Size(s.LiteralCount()) + f.Extra
}

// HasRoom reports whether the budget allows a footprint on the heap.
func (s *Store) HasRoom(f Footprint) bool { return s.Room.allows(s.Bytes(f)) }

// Room passes the techniques' requests on to the budget, and remembers a refusal.
type Room struct {
	budget *memory.Budget
	// Refused says that some technique was left out or cut short.
	Refused bool
}

func (r *Room) allows(wanted memory.Size) bool {
	return r.note(wanted, r.budget.Grant(wanted)) == wanted
}

// GrantTables returns as much of the wanted room for the store's tables as there is.
func (r *Room) GrantTables(wanted memory.Size) memory.Size {
	return r.note(wanted, r.budget.GrantTables(wanted))
}

func (r *Room) note(wanted, granted memory.Size) memory.Size {
	r.Refused = r.Refused || granted < wanted
	return granted
}

// TrimTables gives back the room that the tables of clauses have and do not use. It needs
// the clauses to be attached.
func (s *Store) TrimTables() {
	s.setAside = memory.Trim(s.Tables, s.setAside[:0])
	s.Arena.Words = memory.Trim(s.Tables, s.Arena.Words)
	s.Watches.Pool = memory.Trim(s.Tables, s.Watches.Pool)
}
