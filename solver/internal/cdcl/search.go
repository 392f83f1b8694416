package cdcl

import "github.com/magpie-sat/magpie/internal/engine"

// prepare loads the formula and sets the heuristics going.
func (s *Solver) prepare() {
	s.simplifyBy(engine.Load, s.load)
	s.startSchedules()
	if s.config.Resume != nil {
		s.simplifyBy(engine.Load, s.resume)
	}
	s.enterMode(s.profile.modes == onlyStable)
	s.simplifyBy(engine.Probe, s.lucky)
	s.randomUntil = s.profile.randomConflicts
}

// pause, unless it is zero, is where the search returns without an answer.
type pause struct {
	conflicts int64
	ticks     ticks
}

func (s *Solver) pauseDue() bool {
	return s.pause.ticks > 0 && (s.stats.Conflicts >= s.pause.conflicts || s.stats.Ticks >= s.pause.ticks)
}

// search runs until the formula under the cube has an answer.
func (s *Solver) search() engine.Status {
	for {
		switch {
		case s.cube.changed:
			s.installCube()
		case s.inconsistent:
			s.cube.core = nil
			return engine.Refuted
		case !s.propagate():
			s.resolveConflict()
		case s.level == root && s.published < s.size:
			s.publishUnits()
		case s.rankingDue():
			s.simplifyBy(engine.Probe, s.rank)
		case s.importDue():
			s.importClauses()
		case int(s.level) < len(s.cube.literals):
			if !s.decideCube() {
				return engine.Refuted
			}
		case int(s.level) == len(s.cube.literals) && len(s.cube.anyOf) > 0:
			if !s.decideAnyOf() {
				return engine.Refuted
			}
		case s.complete():
			s.buildModel()
			return engine.Satisfiable
		case s.pauseDue():
			return engine.Unknown
		case s.shedding:
			s.simplifyBy(engine.Reduce, s.shed)
		case s.reduceDue():
			s.simplifyBy(engine.Reduce, s.reduce)
		case s.switchDue():
			s.switchMode()
		case s.restartDue():
			s.restart()
		case s.rephaseDue():
			s.rephase()
		case s.probingDue():
			s.probe()
		case s.eliminationDue():
			s.simplifyBy(engine.Eliminate, s.eliminate)
		default:
			s.decideFreely()
		}
	}
}

func (s *Solver) resolveConflict() {
	if s.level == root {
		s.learnEmpty()
		return
	}
	s.stats.Conflicts++
	s.analyze()
	if s.stats.Conflicts >= s.slices.EndConflicts {
		s.slices.Suspend()
	}
}

// simplifyBy runs a technique at the root, with everything propagated before and after.
func (s *Solver) simplifyBy(phase engine.Phase, technique func()) {
	s.backtrack(root)
	s.tables.Collect() // No caller holds a part of a table.
	began := s.stats.Ticks
	if s.propagateRoot() {
		s.enter(phase)
		technique()
		if s.propagateRoot() && checked {
			s.checkInvariants()
		}
	}
	s.efforts.simplifying += s.stats.Ticks - began
	s.enter(engine.Search)
}
