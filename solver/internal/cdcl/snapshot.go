package cdcl

import (
	"math"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// A snapshot carries the learned clauses, the phases and the order of the variables
// over to a later run.

const (
	maxSnapshotWords = 1 << 22
	// Learned binary clauses look like given ones, which would crowd out the rest.
	maxSnapshotBinaries = 1 << 18
	// A word is copied several times on its way into a checkpoint, and takes so many bytes in all.
	snapshotCost = 32
)

// Snapshot must not be called in the middle of simplifying.
func (c *Search) Snapshot() engine.Snapshot {
	s := c.store
	snapshot := engine.Snapshot{Phases: make(cnf.Model, s.Formula.Vars()), Ranks: make([]uint32, s.Formula.Vars())}
	learnedWords, fixed := len(s.Arena.Words)-int(s.Arena.Learned), s.Formula.Vars()-s.ActiveVariables()
	binaries := min(s.IrredundantBinaries, maxSnapshotBinaries)
	wanted := min(maxSnapshotWords, learnedWords+4*binaries+3*fixed)
	words := maxSnapshotWords
	granted := int(s.Config.Memory.Spare(snapshotCost*memory.Size(wanted)) / snapshotCost)
	if granted < wanted {
		words = granted
	}
	add := func(g glue, clause cnf.Clause) {
		if len(snapshot.Clauses) < words {
			snapshot.Clauses = snapshot.Clauses.Append(g, clause)
		}
	}
	for outer := range cnf.Var(s.Formula.Vars()) {
		if s.Names.IsEliminated(outer.Pos()) {
			continue
		}
		if l, fixed := s.LookUp(outer.Pos()); fixed == store.Unassigned {
			snapshot.Phases[outer] = s.ChoosePhase(l.Var()) == store.True
			snapshot.Ranks[outer] = rankOf(s, l.Var())
		} else {
			add(0, cnf.Clause{outer.Lit(fixed == store.True)})
			if s.Config.Provisional {
				snapshot.Ranks[outer] = 1 // The rank 0 would have the next engine eliminate once more.
			}
		}
	}
	// The simplifier has its own binary clauses, and adding the given ones again would undo its factoring.
	if s.Irredundant <= maxSnapshotBinaries && !s.Config.Provisional {
		for l := range lit(len(s.Values)) {
			for _, w := range s.Watches.Of(l) {
				if b := []lit{l, w.Blocker}; w.Binary() && l < w.Blocker && !s.IsPrivate(b) {
					add(1, s.Names.External(b))
				}
			}
		}
	}
	for _, h := range s.Arena.From(s.Arena.Learned) {
		if h.Is(store.Redundant) && !h.Is(store.Garbage) && !s.IsPrivate(h.Literals()) {
			add(glue(h.Glue), s.Names.External(h.Literals()))
		}
	}
	return snapshot
}

// rankOf is positive, and follows the present mode's order.
func rankOf(s *store.Store, v variable) uint32 {
	if s.Order.Stable {
		return max(uint32(math.Float64bits(s.Order.Heap.Scores[v])>>32), 1) // Positive floats order as their bits do.
	}
	return s.Order.Queue.StampOf(v)
}
