package cdcl

import "github.com/magpie-sat/magpie/internal/engine"

// Run searches for one slice.
func (s *Solver) Run(limit engine.Limit) engine.Status {
	if s.status == engine.Unknown {
		s.slices.Run(&s.stats, limit)
	}
	return s.status
}

// Close ends the search, and frees the tables.
func (s *Solver) Close() {
	defer s.tables.Close()
	s.slices.Close()
}

// serve answers one cube after another.
func (s *Solver) serve() {
	for {
		s.midway = true
		s.getReady()
		// An answer for a cube that was replaced meanwhile is no answer.
		if status := s.search(); !s.cube.changed {
			s.status, s.midway = status, false
			s.slices.Suspend()
		}
	}
}

func (s *Solver) getReady() {
	if !s.prepared {
		s.prepared = true
		s.prepare()
	}
}

// spend charges work, and ends the slice when that is used up.
func (s *Solver) spend(work ticks) {
	if s.stats.Ticks += work; s.stats.Ticks >= s.slices.EndTicks {
		s.slices.Suspend()
	}
}

func (s *Solver) enter(phase engine.Phase) {
	s.stats.Phase = phase
	if s.config.OnPhase != nil {
		s.config.OnPhase(phase)
	}
}
