package cdcl

import (
	"math"
	"math/bits"

	"github.com/magpie-sat/magpie/solver/internal/store"
)

const (
	reduceInterval  = 600 // conflicts
	maxTeamPatience = 1.5 // With more, propagation slows down too much on some formulas.
	shedAboveGlue   = 2
)

// reducer forgets learned clauses. It spares those that were used lately, for as long as their
// tier allows, and drops the worse part of the rest.
type reducer struct {
	store       *store.Store
	turns       store.Schedule
	shedding    bool // is asked for
	keys, spare []store.SortKey
	forgotten   int64 // Only tests read this.
}

func (r *reducer) due() bool { return r.store.Stats.Conflicts >= r.turns.Next }

func (r *reducer) reduce() {
	s := r.store
	t := s.PresentTiers()
	t.Update()
	r.keys = r.keys[:0]
	for clause, h := range s.Arena.From(s.Arena.Learned) {
		s.Spend(1)
		if !h.Is(store.Redundant) || h.Is(store.Garbage) {
			continue
		}
		spared := glue(h.Glue) <= t.First && h.Life > 0 || glue(h.Glue) <= t.Second && h.Life >= store.MaxLife-1
		if !spared {
			r.keys = append(r.keys, store.MakeKey(^badness(h), uint32(clause)))
		}
		h.Life, h.Uses = max(h.Life, 1)-1, h.Uses/2
	}
	store.SortKeys(r.keys, &r.spare)
	r.turns.Count++
	// The share rises from a half towards nine tenths, as the intervals grow.
	share := 0.9 - 0.4/store.Logarithm(r.turns.Count)
	for _, key := range r.keys[:int(share*float64(len(r.keys)))] {
		s.Arena.Header(store.Ref(key.Item())).Flags |= store.Garbage
		r.forgotten++
	}
	s.Collect()
	r.schedule()
}

// badness grows with a clause's glue and with the time since its last use, and a little with its size. It falls with
// its recent uses. By glue alone, idle clauses of the second tier would crowd out busy ones of the third.
func badness(h *store.Header) uint32 {
	const scale, sizeOffset = 256, 12
	idle := uint32(store.MaxLife + 1 - h.Life)
	return scale * uint32(h.Glue) * idle * uint32(sizeOffset+bits.Len32(h.Size)) / (store.OneUse + uint32(h.Uses))
}

func (r *reducer) schedule() {
	s := r.store
	r.turns.Next = s.Stats.Conflicts + s.Interval(r.interval(r.turns.Count))
}

// interval is longer in a large team, where an engine has only its share of the conflicts in which to find a use for a clause.
func (r *reducer) interval(turns int64) float64 {
	patience := min(max(math.Sqrt(float64(r.store.Config.TeamSize())/2), 1), maxTeamPatience)
	return reduceInterval * patience * math.Sqrt(float64(max(turns, 1)))
}

// shed forgets all but the best clauses, for lack of memory.
func (r *reducer) shed() {
	s := r.store
	r.shedding = false
	for _, h := range s.Arena.From(s.Arena.Learned) {
		if h.Is(store.Redundant) && h.Glue > shedAboveGlue {
			h.Flags |= store.Garbage
		}
		s.Spend(1)
	}
	s.Detach()
	s.Attach()
	// Shorter intervals keep the clauses from growing back.
	r.turns.Count /= 4
	r.schedule()
}

// resume lengthens the intervals. With those of a fresh start, the saved clauses would soon be forgotten.
func (r *reducer) resume(conflicts int64) {
	r.turns.Count = store.ScheduleAfter(conflicts, r.interval).Count
	r.schedule()
}
