package cdcl

import "github.com/magpie-sat/magpie/solver/internal/store"

// The search alternates between a focused mode, which suits refutation, and a stable one,
// which suits finding models (Oh; Biere and Fleury). A focused period lasts for a growing number
// of conflicts, and the stable one after it gets as many ticks as that took.

const (
	firstFocusedPeriod = 1000 // conflicts
	// A search that is mostly focused gives stable mode one tick for so many.
	focusedPerStable = 3
	// A question is easy if it takes fewer conflicts.
	easyConflicts = 100
)

// modeSwitch decides when the mode changes. The mode itself is the store's Order.Stable.
type modeSwitch struct {
	store        *store.Store
	allowed      modes
	periods      int64 // focused ones
	began        ticks
	endConflicts int64 // of a focused period
	endTicks     ticks // of a stable period

	// After an easy question, the next starts with a sprint in focused mode. Nearly all its work
	// is to give each variable a value, and for that the queue is far cheaper than the heap.
	easyUntil, sprintUntil int64 // conflicts
	interrupted            bool  // A sprint has cut a stable period short.
}

// onQuestion reports whether it has left stable mode.
func (m *modeSwitch) onQuestion() bool {
	s := m.store
	wasEasy := s.Stats.Conflicts < m.easyUntil
	m.easyUntil = s.Stats.Conflicts + easyConflicts
	if wasEasy {
		m.sprintUntil = m.easyUntil
	}
	if !wasEasy || !s.Order.Stable {
		return false
	}
	s.Backtrack(store.Root)
	s.Order.Stable, m.interrupted = false, true
	s.RefillOrder()
	return true
}

func (m *modeSwitch) due() bool {
	s := m.store
	if s.Order.Stable {
		return m.allowed != onlyStable && s.SearchTicks() >= m.endTicks
	}
	return m.allowed != onlyFocused && s.Stats.Conflicts >= m.focusedUntil()
}

// focusedUntil returns the conflict at which focused mode ends.
func (m *modeSwitch) focusedUntil() int64 { return max(m.endConflicts, m.sprintUntil) }

// enter needs the root.
func (m *modeSwitch) enter(stable bool) {
	s := m.store
	now := s.SearchTicks()
	switch {
	case m.interrupted:
		m.interrupted = false
	case stable && m.allowed == mostlyFocused:
		m.endTicks = now + (now-m.began)/focusedPerStable
	case stable:
		m.endTicks = now + (now - m.began)
	default:
		m.periods++
		m.endConflicts = s.Stats.Conflicts + s.Interval(focusedPeriod(m.periods))
	}
	s.Order.Stable, m.began = stable, now
	s.RefillOrder()
}

// resume takes a stable period to have as many conflicts as a focused one.
func (m *modeSwitch) resume(conflicts int64) {
	m.periods = store.ScheduleAfter(conflicts, func(turns int64) float64 { return 2 * focusedPeriod(turns+1) }).Count
}

func focusedPeriod(number int64) float64 { return firstFocusedPeriod * store.Growth(number, 4) }
