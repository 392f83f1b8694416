package inprocess

import (
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/crew"
	"github.com/magpie-sat/magpie/solver/internal/fraig"
	"github.com/magpie-sat/magpie/solver/internal/gates"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

const (
	mergingShare     = 0.1
	mergingPerClause = 8 // ticks: about what a turn takes
)

// gateMerging reads the gates from the clauses, and merges those that are equal: by congruence closure,
// and while the formula is as it was given by simulation and proof too. It is due in the rounds 1, 3, 7
// and so on, since the search seldom makes new gates. A turn cannot be divided, so it waits until the search has paid for it.
type gateMerging struct {
	store   *store.Store
	effort  store.Effort
	due     bool
	covered int   // about how many clauses the gates of the last turn stood for
	tally         // of the closure's units and equivalences
	swept   tally // of the other merges
}

func (*gateMerging) phase() engine.Phase { return engine.Congruence }

func (t *gateMerging) run(round int64) bool {
	s := t.store
	if round == 0 && !s.Config.Simplified {
		return t.merge(nil, true)
	}
	t.due = t.due || round > 0 && round&(round+1) == 0
	if !t.due || !t.effort.Covers(s, mergingShare, mergingPerClause) {
		return false
	}
	t.due = false
	t.effort.Take(s, mergingShare, 0)
	return t.merge(nil, s.Config.Eager)
}

// merge reports whether it has found anything. The crew may be nil.
func (t *gateMerging) merge(helpers *crew.Crew, simulate bool) (found bool) {
	s := t.store
	if !s.HasRoom(gates.Footprint) {
		return false
	}
	circuit := gates.Find(s)
	defer circuit.Free()
	t.covered = circuit.Clauses()
	if len(circuit.Gates) == 0 {
		return false
	}
	// The closure goes first, since it refutes a miter of equal copies at once.
	found = closeOver(s, circuit, &t.tally)
	s.PropagateRoot()
	if !simulate || s.Inconsistent {
		return found
	}
	s.Enter(engine.Fraig)
	merged := fraig.Sweep(s, circuit, helpers)
	t.swept.achieved += int64(merged)
	return found || merged > 0
}
