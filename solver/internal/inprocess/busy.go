package inprocess

import (
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// A variable is busy if more learned clauses have it than have the average one. The search states what it
// finds in terms of those, and may need far longer proofs without them. So their elimination must add no clause.

// markBusy sets or clears that flag for each variable.
func markBusy(s *store.Store) {
	if !s.HasRoom(store.Footprint{PerVariable: 4}) {
		return
	}
	counts, total := memory.Zeros[uint32](s.Tables, len(s.Vars)), 0
	defer memory.Free(s.Tables, counts)
	for _, h := range s.Arena.From(s.Arena.Learned) {
		if h.Is(store.Redundant) && !h.Is(store.Garbage) {
			for _, l := range h.Literals() {
				counts[l.Var()]++
			}
			total += int(h.Size)
		}
		s.Spend(1)
	}
	average := total / max(s.ActiveVariables(), 1)
	for v, count := range counts {
		s.Vars[v].Flags &^= store.Busy
		if int(count) > average {
			s.Vars[v].Flags |= store.Busy
		}
	}
}
