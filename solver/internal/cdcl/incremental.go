package cdcl

import (
	"math"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// The formula may grow between questions. Nothing that the engine has derived rests on
// a clause being absent, so it only has to restore the variables that the new clauses mention.

// Ask is Assume for the engine's formula, or a later snapshot from its builder. Unless
// anyOf is empty, a model must satisfy that clause too, and a refutation's core is the
// whole cube. An engine with a proof or definitions takes neither.
func (s *Solver) Ask(f *cnf.Formula, c cnf.Cube, anyOf cnf.Clause) {
	if s.config.Eager {
		s.eliminations.next = 0
	}
	s.request(f, c, anyOf)
}

func (s *Solver) request(f *cnf.Formula, c cnf.Cube, anyOf cnf.Clause) {
	s.cube.requested, s.cube.changed = question{f, slices.Clone(c), slices.Clone(anyOf)}, true
	s.status = engine.Unknown
}

// Try is Run on the caller's own stack, which cannot be left in the middle of a phase.
// So it stops short of any long one, and reports false if only Run can go on.
func (s *Solver) Try(limit engine.Limit) (status engine.Status, ok bool) {
	if s.midway || s.status != engine.Unknown {
		return s.status, !s.midway
	}
	s.slices.EndTicks, s.slices.EndConflicts = math.MaxInt64, math.MaxInt64
	s.getReady()
	next := min(s.probings.next, s.eliminations.next)
	if s.targeting() {
		next = min(next, s.phases.nextReset)
	} else if s.profile.modes == bothModes {
		next = min(next, max(s.mode.endConflicts, s.phases.nextReset))
	}
	s.pause = pause{next, s.stats.Ticks + limit.Ticks}
	if limit.Conflicts > 0 && limit.Conflicts < next-s.stats.Conflicts {
		s.pause.conflicts = s.stats.Conflicts + limit.Conflicts
	}
	s.status = s.search()
	s.pause = pause{}
	return s.status, s.status != engine.Unknown || s.stats.Conflicts < next
}

// mentioned yields all that the question has beyond the installed formula.
func (s *Solver) mentioned(yield func([]cnf.Lit) bool) {
	if !yield(s.cube.literals) || !yield(s.cube.anyOf) || s.cube.formula == s.formula {
		return
	}
	for c := range s.cube.formula.Since(s.formula) {
		if !yield(c) {
			return
		}
	}
}

func (s *Solver) addNewVariables() {
	if s.cube.formula.Vars() == s.formula.Vars() {
		return
	}
	for outer := s.formula.Vars(); outer < s.cube.formula.Vars(); outer++ {
		s.names.inner = memory.Append(s.tables, s.names.inner, eliminated)
		s.addVariable(cnf.Var(outer))
		s.spend(1)
	}
	s.refillOrder()
}

func (s *Solver) addNewClauses() {
	if s.cube.formula == s.formula {
		return
	}
	s.simplifyBy(engine.Load, func() {
		for given := range s.cube.formula.Since(s.formula) {
			if c, ok := s.internal(given); ok {
				s.addAtRoot(c)
				s.irredundant++
			}
			s.spend(ticks(len(given)))
		}
	})
	s.formula = s.cube.formula
	s.phases.targetSize, s.phases.bestSize = 0, 0
}

// decideAnyOf gives the level after the cube's to a literal of the question's clause, and
// reports false if all are false (Froleyks and Biere).
func (s *Solver) decideAnyOf() bool {
	free, found := lit(0), false
	s.stats.Ticks += ticks(len(s.cube.anyOf))
	for _, outer := range s.cube.anyOf {
		switch l, fixed := s.lookUp(outer); {
		case fixed == isFalse:
		case fixed == isTrue || s.value(l) == isTrue:
			s.openLevel(l)
			return true
		case s.value(l) == unassigned && !found:
			free, found = l, true
		}
	}
	if found {
		s.decide(free)
	} else {
		s.cube.core = s.cube.literals
	}
	return found
}
