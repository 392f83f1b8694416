package inprocess

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/shape"
	"github.com/magpie-sat/magpie/solver/internal/store"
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

var walkFootprint = store.Footprint{PerVariable: 24, PerClause: 24, PerLiteral: 8}

// LocalSearch improves the saved phases.
type LocalSearch struct {
	store  *store.Store
	effort store.Effort
	walks  int64 // Only tests read this.
}

// NewLocalSearch returns one that has had no turn.
func NewLocalSearch(s *store.Store) *LocalSearch { return &LocalSearch{store: s} }

// Walks tells tests how many turns it has taken.
func (l *LocalSearch) Walks() int64 { return l.walks }

// Improve walks for its share of the search's ticks. It needs the root.
func (l *LocalSearch) Improve() {
	s := l.store
	if s.Lean || l.effort.Available(s, walkShare, walkFloor) < walkSetUp*ticks(s.Irredundant) || !s.HasRoom(walkFootprint) {
		return
	}
	allowed := l.effort.Take(s, walkShare, walkFloor)
	w, model := l.newWalker(), make(cnf.Model, len(s.Vars))
	for v := range model {
		model[v] = s.ChoosePhase(variable(v)) == store.True
	}
	w.Improve(model, allowed)
	l.savePhases(model)
	l.walks++
}

// FindModel walks until the saved phases are a model, which may be never. It counts a batch
// of flips as a conflict, so that a limit on those ends it too.
func (l *LocalSearch) FindModel() {
	s := l.store
	s.Config.Memory.Require(s.Bytes(walkFootprint))
	w, model := l.newWalker(), make(cnf.Model, len(s.Vars))
	for v, outer := range s.Names.Outer {
		model[v] = s.Config.FirstValue(outer, s.Random.Uint32()&1 == 0)
	}
	w.Solve(model, shape.Of(s.Formula).Random, func(fewest int) {
		s.Stats.Unsatisfied = int64(fewest)
		s.Stats.Conflicts++
		s.CheckConflicts()
	})
	l.savePhases(model)
}

func (l *LocalSearch) newWalker() *walk.Walker {
	s := l.store
	w := walk.New(len(s.Vars), s.Random, s.Spend)
	w.Reserve(s.Irredundant, s.LiteralCount())
	for c := range s.EachClause {
		w.Add(c)
	}
	return w
}

func (l *LocalSearch) savePhases(model cnf.Model) {
	s := l.store
	for v, holds := range model {
		s.Phases.Of[v].Saved = store.SignOf(variable(v).Lit(holds))
	}
}
