package cdcl

// The search alternates between a focused mode, which suits refutation, and a
// stable one, which suits finding models (Oh; Biere and Fleury). A stable spell
// gets as many ticks as the focused spell before it took.

const firstFocusedSpell = 1000 // conflicts

type mode struct {
	stable       bool
	spells       int64 // focused ones
	began        ticks
	endConflicts int64 // of a focused spell
	endTicks     ticks // of a stable spell
}

func (m *mode) index() int {
	if m.stable {
		return 1
	}
	return 0
}

func (s *Solver) switchDue() bool {
	if s.mode.stable {
		return s.profile.modes != onlyStable && s.searchTicks() >= s.mode.endTicks
	}
	return s.profile.modes != onlyFocused && s.stats.Conflicts >= s.mode.endConflicts
}

func (s *Solver) switchMode() {
	s.backtrack(root)
	s.enterMode(!s.mode.stable)
}

func (s *Solver) enterMode(stable bool) {
	m, now := &s.mode, s.searchTicks()
	if stable {
		m.endTicks = now + (now - m.began)
	} else {
		m.spells++
		m.endConflicts = s.stats.Conflicts + s.interval(focusedSpell(m.spells))
	}
	m.stable, m.began = stable, now
	s.refillOrder()
	s.resetRestarts()
}

func focusedSpell(number int64) float64 { return firstFocusedSpell * growth(number, 4) }
