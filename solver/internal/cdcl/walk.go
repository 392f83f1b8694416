package cdcl

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/walk"
)

// Local search from the saved phases finds phases that leave fewer clauses false
// (Cai and Zhang; Biere and Fleury). If they leave none, the search follows them
// to a model without a conflict.

const (
	walkShare = 0.08
	walkFloor = 200_000
	// Setting up costs about this many ticks a clause, and must be worth it.
	walkSetUp = 4
)

var walkFootprint = footprint{perVariable: 24, perClause: 24, perLiteral: 8}

func (s *Solver) walk() {
	last := s.efforts.walk
	allowed := s.allowance(&s.efforts.walk, walkShare, walkFloor)
	if allowed < walkSetUp*ticks(s.irredundant) || !s.hasRoom(walkFootprint) {
		s.efforts.walk = last // Save up for a later turn.
		return
	}
	w := s.newWalk()
	model := make(cnf.Model, len(s.vars))
	for v := range model {
		model[v] = s.choosePhase(variable(v)) == isTrue
	}
	w.Improve(model, allowed)
	s.savePhases(model)
	s.fired.walked++
}

func (s *Solver) newWalk() *walk.Walker {
	w := walk.New(len(s.vars), s.random, s.spend)
	w.Reserve(s.irredundant, s.literalCount())
	for c := range s.eachClause {
		w.Add(c)
	}
	return w
}

func (s *Solver) savePhases(model cnf.Model) {
	for v, holds := range model {
		s.phases.of[v].saved = signOf(variable(v).Lit(holds))
	}
}
