package cdcl

const shedAboveGlue = 2

// Shed has the search forget most learned clauses at its next quiet moment.
func (s *Solver) Shed() { s.shedding = true }

func (s *Solver) shed() {
	s.shedding = false
	for _, h := range s.arena.from(s.arena.learned) {
		if h.is(redundant) && h.glue > shedAboveGlue {
			h.flags |= garbage
		}
		s.spend(1)
	}
	s.detach()
	s.attach()
	// Shorter intervals keep the clauses from growing back.
	s.reductions.count /= 4
	s.scheduleReduction()
	s.vivifier = vivifier{}
	s.trimTables()
}
