package cdcl

import (
	"math"

	"github.com/magpie-sat/magpie/solver/internal/store"
)

// analyzer turns a conflict into a learned clause. Its marks on the variables are clear between analyses.
type analyzer struct {
	store        *store.Store
	bumper       bumper
	strengthener strengthener
	learned      []lit         // the asserting literal is first
	seen         []variable    // marked Seen
	marked       []variable    // marked otherwise
	levels       []store.Level // of the learned clause, without the conflict's
	keys         []store.SortKey
	spare        []store.SortKey
	stamp        uint64
	missed       bool  // The last conflict had only one literal of its level, so a lower one should have implied that.
	shrunk       int64 // blocks; only tests read this
}

// analyze needs a conflict above the root. The clause that it returns has one literal of
// that level, which is first, and a literal of the next highest level second.
func (a *analyzer) analyze() ([]lit, glue) {
	a.deriveFirstUIP()
	g := glue(len(a.levels))
	a.minimize()
	a.shrink()
	a.bump()
	a.clearMarks()
	return a.learned, g
}

// unitOfConflict is analyze for a conflict at the first level. It bumps no variable.
func (a *analyzer) unitOfConflict() lit {
	a.deriveFirstUIP()
	a.clearMarks()
	return a.learned[0]
}

// deriveFirstUIP resolves the conflict with reasons until one literal of the
// present level is left, the first unique implication point (Marques-Silva and Sakallah).
func (a *analyzer) deriveFirstUIP() {
	s := a.store
	a.learned, a.strengthener.weak = append(a.learned[:0], 0), a.strengthener.weak[:0]
	if s.Conflict.Clause != store.NoRef {
		a.markUsed(s.Arena.Header(s.Conflict.Clause))
	}
	literals := s.ConflictLiterals()
	open, position, pivot, why := 0, s.Size, lit(0), store.NoReason
	for a.missed = true; ; a.missed = false {
		for _, l := range literals {
			v := s.State(l)
			if v.Marks != 0 || v.Level == store.Root {
				continue
			}
			v.Marks = store.Seen
			a.seen = append(a.seen, l.Var())
			if v.Level == s.Level {
				open++
				continue
			}
			a.learned = append(a.learned, l)
			f := store.At(s.Frames, v.Level)
			if f.Count == 0 {
				a.levels = append(a.levels, v.Level)
				f.Earliest = v.Position
			}
			f.Count++
			f.Earliest = min(f.Earliest, v.Position)
		}
		if size := len(a.learned) - 1 + open; size < len(literals) && why.InArena() {
			a.strengthener.consider(pivot, size, open)
		}
		position--
		for s.State(*store.At(s.Literals, position)).Marks == 0 {
			position--
		}
		pivot = *store.At(s.Literals, position)
		open--
		if open == 0 {
			a.learned[0] = pivot.Not()
			return
		}
		why = s.State(pivot).Reason
		if why.InArena() {
			a.markUsed(s.Arena.Header(store.Ref(why)))
		}
		literals = s.Antecedents(why)
	}
}

// markUsed renews a learned clause that takes part in a conflict, and lowers its
// glue if that has dropped (Audemard and Simon).
func (a *analyzer) markUsed(h *store.Header) {
	s := a.store
	if !h.Is(store.Redundant) {
		return
	}
	h.Life, h.Uses = store.MaxLife, uint8(min(int(h.Uses)+store.OneUse, math.MaxUint8))
	if h.Glue > 1 {
		h.Glue = uint8(a.countGlue(h.Literals(), glue(h.Glue)))
	}
	s.PresentTiers().Count(glue(h.Glue))
}

// countGlue returns the number of levels in c less one, or limit if that is lower.
func (a *analyzer) countGlue(c []lit, limit glue) glue {
	s := a.store
	a.stamp++
	stamp, levels := a.stamp, glue(0)
	for _, l := range c {
		f := store.At(s.Frames, s.State(l).Level)
		if f.Stamp != stamp {
			f.Stamp = stamp
			levels++
			if levels > limit {
				break
			}
		}
	}
	return levels - 1
}

func (a *analyzer) clearMarks() {
	s := a.store
	for _, v := range a.seen {
		store.At(s.Vars, v).Marks = 0
	}
	for _, v := range a.marked {
		store.At(s.Vars, v).Marks = 0
	}
	for _, l := range a.levels {
		store.At(s.Frames, l).Count = 0
	}
	a.seen, a.marked, a.levels = a.seen[:0], a.marked[:0], a.levels[:0]
}
