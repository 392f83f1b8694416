package cdcl

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

// The cube's literals are the first decisions, one level each, and never units
// (assumptions: Eén and Sörensson). What is learned under them holds without them.

// question is what the search is to satisfy.
type question struct {
	formula  *cnf.Formula
	literals cnf.Cube
	anyOf    cnf.Clause // unless it is empty
}

type cube struct {
	question
	core        cnf.Cube
	requested   question
	changed     bool       // requested is not installed yet
	definitions []cnf.Cube // not installed yet
}

// Assume replaces the cube.
func (s *Solver) Assume(c cnf.Cube) { s.request(s.formula, c, nil) }

// Core returns the literals of the cube that the last refutation needed, in its order.
func (s *Solver) Core() cnf.Cube { return s.cube.core }

// Define adds a variable after the last, equal to a conjunction. The next Assume may use it.
func (s *Solver) Define(conjunction cnf.Cube) {
	s.cube.definitions = append(s.cube.definitions, slices.Clone(conjunction))
}

// Branch splits along the guiding path (Zhang, Bonacina and Hsiang): the first free
// decision joins the cube, so the search goes on undisturbed, with all it has learned.
// That is a split that the engine would not make by itself.
func (s *Solver) Branch(force bool) (engine.Branch, bool) {
	next := level(len(s.cube.literals)) + 1
	if !force || s.cube.changed || s.status != engine.Unknown || s.stats.Phase != engine.Search || next > s.level {
		return engine.Branch{}, false
	}
	decision := s.frames[next].decision
	s.state(decision).flags |= frozen
	s.cube.literals = append(s.cube.literals, s.names.outerLit(decision))
	return engine.Branch{Literal: s.names.outerLit(decision)}, true
}

func (s *Solver) installCube() {
	s.backtrack(root)
	s.enter(engine.Search)
	s.installDefinitions()
	s.freezeCube(false)
	s.cube.question, s.cube.changed = s.cube.requested, false
	s.addNewVariables()
	for literals := range s.mentioned {
		if s.spend(1); slices.ContainsFunc(literals, s.isEliminated) {
			s.simplifyBy(engine.Restore, s.restoreCube)
			break
		}
	}
	s.addNewClauses()
	s.freezeCube(true)
}

func (s *Solver) isEliminated(l cnf.Lit) bool { return s.names.inner[l.Var()] == eliminated }

func (s *Solver) freezeCube(freeze bool) {
	for _, literals := range [...][]cnf.Lit{s.cube.literals, s.cube.anyOf} {
		for _, l := range literals {
			if v := s.names.inner[l.Var()]; v < eliminated {
				s.vars[v].flags &^= frozen
				if freeze {
					s.vars[v].flags |= frozen
				}
			}
		}
	}
}

// decideCube decides the cube's next literal. If that is false it finds the
// core, and reports false.
func (s *Solver) decideCube() bool {
	outer := s.cube.literals[s.level]
	l, fixed := s.lookUp(outer)
	switch {
	case fixed == isFalse:
		s.cube.core = cnf.Cube{outer}
		return false
	case fixed == isTrue || s.value(l) == isTrue:
		s.openLevel(l)
	case s.value(l) == isFalse:
		s.findCore(l)
		return false
	default:
		s.decide(l)
	}
	return true
}

func (s *Solver) findCore(failed lit) {
	decisions := s.traceDecisions([]lit{failed}, nil, nil)
	slices.SortFunc(decisions, func(a, b lit) int { return int(s.state(a).level) - int(s.state(b).level) })
	s.cube.core = nil
	for _, l := range decisions {
		s.cube.core = append(s.cube.core, s.names.outerLit(l.Not()))
	}
	s.cube.core = append(s.cube.core, s.names.outerLit(failed))
}
