package cdcl

import (
	"math/bits"

	"github.com/magpie-sat/magpie/solver/internal/store"
)

// The first decision is the goal's first open case, until that is refuted. That pays where each case
// helps with the next. It loses where a later one has an easy model, or where one proof would serve for all.
// So it is stable mode that keeps to a case, and focused mode only takes the cheap ones.

const (
	// The first conflicts of a run are left alone. They find a model that lies at hand, before the cases change the phases.
	opening         = 100
	focusedPatience = 300 // conflicts for a case
	// Stable mode's patience is a floor, and a multiple of the conflicts that the earlier cases took.
	stablePatience = 20_000
	caseGrowth     = 10
)

// caseFollower works through the store's goal.
type caseFollower struct {
	store  *store.Store
	began  int64 // the conflict at which the first open case became that
	chosen int64 // Only tests read this.
}

// next needs the root. It reports false if the search should choose for itself.
func (f *caseFollower) next() (lit, bool) {
	s := f.store
	for len(s.Goal) > 0 {
		switch l, value := s.Case(s.Goal[0]); value {
		case store.True:
			s.Goal = nil
		case store.False:
			s.Goal, f.began = s.Goal[1:], s.Stats.Conflicts
		default:
			if !f.patient() {
				return 0, false
			}
			f.chosen++
			return l, true
		}
	}
	return 0, false
}

// patient is false at times once a case has taken too long, for stretches that double: the goal may be a wrong one.
func (f *caseFollower) patient() bool {
	s := f.store
	switch spent := s.Stats.Conflicts - max(f.began, opening); {
	case spent < 0:
		return s.Config.Simplified || s.Config.Eager
	case !s.Order.Stable:
		return spent <= focusedPatience
	default:
		return bits.Len64(uint64(spent/(stablePatience+caseGrowth*f.began)))%2 == 0
	}
}
