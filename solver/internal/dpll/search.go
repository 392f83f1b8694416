package dpll

import (
	"math"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

// step is one branch of the search.
type step struct {
	literal cnf.Lit
	second  bool // its negation is refuted
	start   int  // the size of the trail before it
}

// serve answers one cube after another.
func (s *Solver) serve() {
	for {
		// An answer for a cube that was replaced meanwhile is no answer.
		status := s.search()
		if !s.changed {
			s.status = status
			s.slices.Suspend()
		}
	}
}

func (s *Solver) search() engine.Status {
	ok := s.installCube()
	if !ok {
		return engine.Refuted
	}
	s.enter(engine.LookAhead)
	for !s.changed {
		literal, status := s.visitNode()
		switch status {
		case engine.Satisfiable:
			return status
		case engine.Unknown:
			s.stats.Decisions++
			s.path = append(s.path, step{literal: literal, start: s.size})
			ok = s.assume(literal)
			if ok {
				continue
			}
			s.core = s.position()
		}
		ok = s.backtrack()
		if !ok {
			return engine.Refuted
		}
	}
	return engine.Unknown
}

// visitNode returns the literal to branch on, or else sets the model or the core.
func (s *Solver) visitNode() (cnf.Lit, engine.Status) {
	if status := s.conquer(); status != engine.Unknown {
		return 0, status
	}
	for s.reweigh() {
		ok := s.lookAhead()
		if !ok {
			s.core = s.position()
			return 0, engine.Refuted
		}
		if literal, found := s.choose(); found {
			return literal, engine.Unknown
		}
	}
	s.model = make(cnf.Model, s.clauses.vars)
	for v := range s.model {
		s.model[v] = s.config.FirstValue(cnf.Var(v), false)
	}
	for _, l := range s.stack[:s.size] {
		s.model.Set(l)
	}
	return 0, engine.Satisfiable
}

// backtrack follows a refutation of s.core, which is a prefix of the position. It moves to the
// other side of the last branch in that prefix whose other side is still open. If there is
// no such branch the cube is refuted, and it reports false with the cube's core in s.core.
func (s *Solver) backtrack() bool {
	for {
		s.stats.Conflicts++
		if s.stats.Conflicts >= s.slices.EndConflicts {
			s.slices.Suspend()
		}
		s.stats.Covered += math.Ldexp(1, -max(len(s.core), len(s.cube)))
		depth := len(s.core) - len(s.cube)
		for depth > s.adopted && s.path[depth-1].second {
			depth--
		}
		s.core = s.core[:len(s.cube)+depth]
		s.logRefuted()
		if depth <= s.adopted {
			return false
		}
		last := &s.path[depth-1]
		s.path = s.path[:depth]
		s.undo(last.start)
		last.literal, last.second = last.literal.Not(), true
		ok := s.assume(last.literal)
		if ok {
			return true
		}
		s.core = s.position()
	}
}

// position returns the cube, then the branches below it, in the memory of s.core.
func (s *Solver) position() cnf.Cube {
	position := s.core[:0]
	position = append(position, s.cube...)
	for _, t := range s.path {
		position = append(position, t.literal)
	}
	return position
}

func (s *Solver) depth() int { return len(s.cube) + len(s.path) }

// installCube reports false, and sets the core, if propagation refutes the cube.
func (s *Solver) installCube() bool {
	s.cube, s.changed = s.requested, false
	s.path, s.adopted, s.core = s.path[:0], 0, nil
	s.forgetLemmas(0)
	if s.values == nil || s.clauses.defined < len(s.definitions) {
		s.enter(engine.Load)
		s.load()
	}
	s.undo(s.rootSize)
	s.measure.cold = true
	ok := s.fixUnits()
	if !ok {
		return false
	}
	for i, l := range s.cube {
		ok = s.assume(l)
		if !ok {
			s.core = slices.Clone(s.cube[:i+1])
			return false
		}
	}
	return true
}

func (s *Solver) fixUnits() bool {
	k := &s.clauses
	for _, l := range s.imported {
		if int(l.Var()) < k.vars && s.values[l] != isTrue {
			k.units = append(k.units, l)
			s.stats.Imported++
		}
	}
	s.imported = s.imported[:0]
	for _, l := range k.units {
		if !k.empty {
			k.empty = !s.assume(l)
		}
	}
	k.units, s.rootSize = nil, s.size
	return !k.empty
}

// fix assumes a literal that follows from the position.
func (s *Solver) fix(l cnf.Lit) bool {
	if s.depth() == 0 && s.config.Share && len(s.exported) < maxUnits {
		s.exported = s.exported.Append(0, cnf.Clause{l})
		s.stats.Exported++
	}
	return s.assume(l)
}
