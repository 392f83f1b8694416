package cdcl

// Bumping makes the variables of recent conflicts the next decisions: by moving
// them to the queue's front in focused mode, and by raising exponentially
// decaying scores in stable mode (VSIDS: Moskewicz et al.; Eén and Sörensson).

const (
	maxScore          = 1e150
	reasonSideRate    = 10 // decisions per conflict, above which reasons are not bumped
	reasonSideGrowth  = 10 // at most this many times the variables of the conflict
	decisionRateDecay = 1e-4
)

func (s *Solver) bump() {
	a := &s.analysis
	s.decisionRate.observe(float64(s.stats.Decisions-s.decisionsAtConflict), decisionRateDecay)
	s.decisionsAtConflict = s.stats.Decisions
	if s.mode.stable {
		if s.decisionRate.value() < reasonSideRate {
			s.seeReasonSide()
		}
		s.bumpScores()
		return
	}
	// Moving them in their old order keeps that order among them.
	a.keys = a.keys[:0]
	for _, v := range a.seen {
		a.keys = append(a.keys, makeKey(at(s.queue.links, v).stamp, uint32(v)))
	}
	sortKeys(a.keys, &a.spare)
	for _, key := range a.keys {
		s.queue.moveToFront(variable(key.item()))
	}
}

func (s *Solver) bumpScores() {
	for _, v := range s.analysis.seen {
		s.heap.update(v, *at(s.heap.scores, v)+s.scoreStep)
	}
	s.scoreStep /= s.profile.scoreDecay
	if s.scoreStep > maxScore {
		for v := range s.heap.scores {
			s.heap.scores[v] /= maxScore
		}
		s.scoreStep /= maxScore
	}
}

// seeReasonSide adds the variables that implied the learned clause's literals to
// those that get bumped (Liang et al.).
func (s *Solver) seeReasonSide() {
	a := &s.analysis
	before := len(a.seen)
	for _, l := range a.learned {
		why := s.state(l).reason
		if why == noReason {
			continue
		}
		for _, other := range s.antecedents(why) {
			if v := s.state(other); v.marks&seen == 0 && v.level != root {
				v.marks |= seen
				a.seen = append(a.seen, other.Var())
			}
		}
		if len(a.seen) > reasonSideGrowth*before {
			a.marked = append(a.marked, a.seen[before:]...)
			a.seen = a.seen[:before]
			return
		}
	}
}
