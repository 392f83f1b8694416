package cdcl

import "github.com/magpie-sat/magpie/solver/internal/store"

// On a large formula a long backjump undoes many values that the search would only make again. It then goes
// back one level instead (chronological backtracking: Nadel and Ryvchin). The learned literal simply joins that level,
// so the trail stays in order. Once it is undone, the clause implies it no more. It is still
// watched, so a wrong value for it is a conflict at once, and that one gets its whole backjump.

// A jump is long if it is over so many levels and so many literals.
const (
	chronoLevels   = 100
	chronoLiterals = 2000
)

// backjumper chooses the level at which the search goes on after a conflict.
type backjumper struct {
	store     *store.Store
	shortened int64 // Only tests read this.
}

// target takes the level at which the learned clause implies its first literal, and whether the conflict needed no resolution.
func (b *backjumper) target(asserting store.Level, missed bool) store.Level {
	s := b.store
	levels, literals := s.Level-1-asserting, s.Frames[s.Level].Start-s.Frames[asserting+1].Start
	long := levels >= chronoLevels && literals > chronoLiterals || s.Config.Eager && levels > 0 && s.Stats.Conflicts%2 == 0
	if !long || missed {
		return asserting
	}
	b.shortened++
	return s.Level - 1
}
