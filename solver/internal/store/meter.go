package store

import "github.com/magpie-sat/magpie/internal/engine"

// Meter counts the engine's work, and ends a slice when its ticks are used up.
type Meter struct {
	Stats         engine.Stats
	Slices        engine.Slicer
	outsideSearch Ticks // spent in AtRoot
	phaseBegan    Ticks
	onPhase       func(engine.Phase)
}

// Spend charges work. If that uses up the slice, it returns only when the next one starts.
// Adding to Stats.Ticks charges without that, for places where the slice must not end.
func (m *Meter) Spend(work Ticks) {
	m.Stats.Ticks += work
	if m.Stats.Ticks >= m.Slices.EndTicks {
		m.Slices.Suspend()
	}
}

// CheckConflicts ends the slice if that has had all its conflicts.
func (m *Meter) CheckConflicts() {
	if m.Stats.Conflicts >= m.Slices.EndConflicts {
		m.Slices.Suspend()
	}
}

// Enter records what the engine does from now on.
func (m *Meter) Enter(phase engine.Phase) {
	m.Stats.Overhead = m.Overhead()
	m.Stats.Phase, m.phaseBegan = phase, m.Stats.Ticks
	if m.onPhase != nil {
		m.onPhase(phase)
	}
}

// Overhead is that of the Stats, with the phase that is under way.
func (m *Meter) Overhead() engine.Overhead {
	overhead := m.Stats.Overhead
	overhead.Charge(m.Stats.Phase, m.Stats.Ticks-m.phaseBegan)
	return overhead
}

// SearchTicks returns the ticks so far, without those of simplification.
func (m *Meter) SearchTicks() Ticks { return m.Stats.Ticks - m.outsideSearch }
