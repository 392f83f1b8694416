package cdcl

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

// Stable mode steers towards the largest assignment without a conflict that it
// has seen, and from time to time resets its phases to get out of a rut (target
// phases and rephasing: Biere and Fleury).

const rephaseInterval = 1000

type phase struct{ saved, target, best value }

type phases struct {
	of         []phase // by variable
	targetSize uint32
	bestSize   uint32
	resets     int64
	nextReset  int64 // conflicts
}

func (s *Solver) targeting() bool { return s.mode.stable || s.profile.alwaysTarget }

func (s *Solver) choosePhase(v variable) value {
	p := at(s.phases.of, v)
	if p.target != unassigned && s.targeting() {
		return p.target
	}
	return p.saved
}

// rememberPhases looks at the trail below the level of a conflict.
func (s *Solver) rememberPhases() {
	if !s.targeting() {
		return
	}
	p, size := &s.phases, s.frames[s.level].start
	if size > p.targetSize {
		p.targetSize = size
		for _, l := range s.stack[:size] {
			at(p.of, l.Var()).target = signOf(l)
		}
	}
	if size > p.bestSize {
		p.bestSize = size
		for _, l := range s.stack[:size] {
			at(p.of, l.Var()).best = signOf(l)
		}
	}
}

func (s *Solver) rephaseDue() bool { return s.stats.Conflicts >= s.phases.nextReset && s.targeting() }

// rephase goes round: best, walk, inverted, best, walk, initial.
func (s *Solver) rephase() {
	s.backtrack(root)
	p := &s.phases
	switch p.resets % 6 {
	case 0, 3:
		for v := range p.of {
			if best := p.of[v].best; best != unassigned {
				p.of[v].saved = best
			}
		}
		p.bestSize = 0
	case 1, 4:
		s.simplifyBy(engine.Walk, s.walk)
	case 2:
		s.saveInitialPhases(isFalse)
	case 5:
		s.saveInitialPhases(isTrue)
	}
	for v := range p.of {
		p.of[v].target = p.of[v].saved
	}
	p.targetSize = 0
	p.resets++
	p.nextReset = s.stats.Conflicts + s.interval(rephasingInterval(p.resets))
}

func rephasingInterval(turns int64) float64 { return rephaseInterval * growth(max(turns, 1), 3) }

func (s *Solver) initialPhase(outer cnf.Var) value {
	return signOf(outer.Lit(s.config.FirstValue(outer, s.profile.initialPhase == isTrue)))
}

// saveInitialPhases inverts them if the sign is isFalse.
func (s *Solver) saveInitialPhases(sign value) {
	for v, outer := range s.names.outer {
		s.phases.of[v].saved = sign * s.initialPhase(outer)
	}
}
