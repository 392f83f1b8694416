package cdcl

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// An imported clause starts as if it had been used one reduction ago.
const importedLife = store.MaxLife - 1

// importer takes in the clauses of the peers, at any level and without a restart.
type importer struct {
	store *store.Store
	inbox cnf.Batch
	read  int // words of the inbox
}

func (in *importer) queue(clauses cnf.Batch) {
	s := in.store
	for g, c := range clauses.All() {
		if len(in.inbox) < store.MaxBatchWords {
			in.inbox = in.inbox.Append(g, c)
		} else {
			s.Config.GiveBack(c)
		}
	}
}

func (in *importer) due() bool { return len(in.inbox) > 0 }

// takeIn adds clauses until one implies a literal, which must be propagated first.
func (in *importer) takeIn() {
	s := in.store
	s.Enter(engine.Import)
	for g, shared := range in.inbox[in.read:].All() {
		in.read += cnf.BatchOverhead + len(shared)
		s.Stats.Ticks += ticks(len(shared))
		c, ok := s.Internal(shared)
		whole := ok && len(c) == len(shared) // If so, the copy that the proof keeps for us is the one we use.
		if ok {
			s.Stats.Imported++
			if !whole {
				s.Proof.Add(c)
			}
			insert(s, c, g)
		}
		if !whole {
			s.Config.GiveBack(shared)
		}
		if s.Head < s.Size || s.Inconsistent {
			break
		}
	}
	if in.read == len(in.inbox) {
		in.inbox, in.read = in.inbox[:0], 0
	}
	s.Enter(engine.Search)
}

// insert adds a clause in the middle of the search, and jumps back as far as it must.
// The proof has it already.
func insert(s *store.Store, c []lit, g glue) {
	if len(c) < 2 {
		s.Backtrack(store.Root)
		s.AddDetached(c, 0)
		return
	}
	s.PickWatches(c)
	first, second := s.State(c[0]).Level, s.State(c[1]).Level
	switch {
	case s.Value(c[1]) != store.False || s.Value(c[0]) == store.True:
		s.AddLearned(c, g, importedLife)
	case s.Value(c[0]) == store.False && first == second:
		s.Backtrack(first - 1)
		s.AddLearned(c, g, importedLife)
	default:
		s.Backtrack(second)
		s.Assign(c[0], s.AddLearned(c, g, importedLife))
	}
}
