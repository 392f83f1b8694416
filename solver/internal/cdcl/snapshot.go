package cdcl

import (
	"math"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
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

// Snapshot reports false in the middle of simplifying.
func (s *Solver) Snapshot() (engine.Snapshot, bool) {
	if s.stats.Phase != engine.Search {
		return engine.Snapshot{}, s.status != engine.Unknown
	}
	snapshot := engine.Snapshot{Phases: make(cnf.Model, s.formula.Vars()), Ranks: make([]uint32, s.formula.Vars())}
	wanted := min(maxSnapshotWords, len(s.arena.words)+4*len(s.watches.pool)+3*s.formula.Vars())
	words := maxSnapshotWords
	if granted := int(s.config.Memory.Grant(snapshotCost*memory.Size(wanted)) / snapshotCost); granted < wanted {
		words = granted
	}
	add := func(g glue, c cnf.Clause) {
		if len(snapshot.Clauses) < words {
			snapshot.Clauses = snapshot.Clauses.Append(g, c)
		}
	}
	for outer := range cnf.Var(s.formula.Vars()) {
		if s.isEliminated(outer.Pos()) {
			continue
		}
		if l, fixed := s.lookUp(outer.Pos()); fixed == unassigned {
			snapshot.Phases[outer] = s.choosePhase(l.Var()) == isTrue
			snapshot.Ranks[outer] = s.rankOf(l.Var())
		} else {
			add(0, cnf.Clause{outer.Lit(fixed == isTrue)})
		}
	}
	if s.irredundant <= maxSnapshotBinaries {
		for l := range lit(len(s.values)) {
			for _, w := range s.watches.of(l) {
				if w.binary() && l < w.blocker {
					add(1, s.names.external([]lit{l, w.blocker}))
				}
			}
		}
	}
	for _, h := range s.arena.from(s.arena.learned) {
		if h.is(redundant) && !h.is(garbage) {
			add(glue(h.glue), s.names.external(h.literals()))
		}
	}
	return snapshot, true
}

// rankOf is positive, and follows the present mode's order.
func (s *Solver) rankOf(v variable) uint32 {
	if s.mode.stable {
		return max(uint32(math.Float64bits(s.heap.scores[v])>>32), 1) // Positive floats order as their bits do.
	}
	return s.queue.links[v].stamp
}
