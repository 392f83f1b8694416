package cdcl

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// An imported clause has to prove its use sooner than one of the engine's own, or those of
// many peers would clog its propagation.
const (
	importedLife = 2 // reductions, in the first tier
	importedGlue = 1 // is added to its own
)

// A unit costs the whole trail, which on a large formula takes as long to rebuild as many
// conflicts. So units wait until the search has propagated this many times the trail since the last ones.
const unitPatience = 8

// importer takes in the clauses of the peers, at any level and without a restart.
type importer struct {
	store *store.Store
	inbox []cnf.Batch // None is empty.
	words int         // in the inbox

	units   cnf.Batch // that wait
	unitsAt int64     // propagations, when the last ones were let in
}

// queue keeps only the units and the binary clauses once the inbox is full, and none if it is twice that.
func (in *importer) queue(clauses cnf.Batch) {
	switch config := &in.store.Config; {
	case in.words >= 2*store.MaxBatchWords:
		clauses = config.KeepUpTo(0, clauses)
	case in.words >= store.MaxBatchWords:
		clauses = config.KeepUpTo(2, clauses)
	}
	if len(clauses) > 0 {
		in.inbox, in.words = append(in.inbox, clauses), in.words+len(clauses)
	}
}

func (in *importer) due() bool { return len(in.inbox) > 0 || in.unitsDue() }

func (in *importer) unitsDue() bool {
	s := in.store
	return len(in.units) > 0 &&
		(s.Level == store.Root || s.Stats.Propagations-in.unitsAt >= unitPatience*int64(s.Size-s.Frames[1].Start))
}

// releaseUnits puts them first in the inbox, at the root, where they need not wait again.
func (in *importer) releaseUnits() {
	in.store.Backtrack(store.Root)
	in.inbox, in.words = slices.Insert(in.inbox, 0, in.units), in.words+len(in.units)
	in.units, in.unitsAt = nil, in.store.Stats.Propagations
}

// mayWait reports whether c is a unit that the present trail does not contradict.
func (in *importer) mayWait(c []lit) bool {
	return len(c) == 1 && in.store.Level > store.Root && in.store.Value(c[0]) != store.False
}

// takeIn adds clauses until one implies a literal, which must be propagated first.
func (in *importer) takeIn() {
	s := in.store
	s.Enter(engine.Import)
	if in.unitsDue() {
		in.releaseUnits()
	}
	batch, read := in.inbox[0], 0
	for g, shared := range batch.All() {
		read += cnf.BatchOverhead + len(shared)
		s.Stats.Ticks += ticks(len(shared))
		c, ok := s.Internal(shared)
		if ok && in.mayWait(c) {
			in.units = in.units.Append(g, shared)
			continue
		}
		whole := ok && len(c) == len(shared) // If so, the copy that the proof keeps for us is the one we use.
		if ok {
			s.Stats.Imported++
			if !whole {
				s.Proof.CiteOuter(shared)
				s.Proof.Add(c)
			}
			why := insert(s, c, g+importedGlue, importedLife)
			if why.InArena() {
				// The peer that has learned the clause vivifies it, and shares the result.
				s.Arena.Header(store.Ref(why)).Flags |= store.Vivified
			}
		}
		if !whole {
			s.Config.GiveBack(shared)
		}
		if s.Head < s.Size || s.Inconsistent {
			break
		}
	}
	if read == 0 {
		read = len(batch) // It is cut short.
	}
	in.inbox[0], in.words = batch[read:], in.words-read
	if read == len(batch) {
		in.inbox = slices.Delete(in.inbox, 0, 1)
	}
	s.Enter(engine.Search)
}

// insert adds a clause in the middle of the search, and jumps back as far as it must.
// The proof has it already. It returns the clause as a reason, and NoReason for a unit.
func insert(s *store.Store, c []lit, g glue, life uint8) store.Reason {
	if len(c) < 2 {
		s.Backtrack(store.Root)
		s.AddDetached(c, 0)
		return store.NoReason
	}
	s.PickWatches(c)
	first, second := s.State(c[0]).Level, s.State(c[1]).Level
	switch {
	case s.Value(c[1]) != store.False || s.Value(c[0]) == store.True:
		return s.AddLearned(c, g, life)
	case s.Value(c[0]) == store.False && first == second:
		s.Backtrack(first - 1)
		return s.AddLearned(c, g, life)
	default:
		s.Backtrack(second)
		why := s.AddLearned(c, g, life)
		s.Assign(c[0], why)
		return why
	}
}
