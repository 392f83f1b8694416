package inprocess

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/solver/internal/store"
	"github.com/magpie-sat/magpie/solver/internal/storetest"
)

// The unit is found here without conflict analysis: it is the negation of the one decision.
func newForTest(s *store.Store) *Inprocessor {
	return New(s, Options{Sweep: true, UnitOfConflict: func() lit { return s.Frames[1].Decision.Not() }})
}

// This covers each technique that is entered in the round.
func TestEachTechniqueOfTheRoundFiresAndDerivesOnlyWhatFollows(t *testing.T) {
	for i, listed := range newForTest(nil).round {
		if listed.phase() == engine.Factor {
			continue // Its clauses have new variables. Package cdcl tests it.
		}
		t.Run(listed.phase(), func(t *testing.T) {
			t.Parallel()
			storetest.RequireImplied(t, func(s *store.Store) bool {
				each := newForTest(s).round[i]
				each.run(0)
				return each.successes() > 0
			})
		})
	}
}

func TestEliminationFiresInEachWayAndDerivesOnlyWhatFollows(t *testing.T) {
	var defined, subsumed, strengthened int64
	storetest.RequireImplied(t, func(s *store.Store) bool {
		e := newElimination(s)
		e.takeTurn()
		defined, subsumed, strengthened = defined+e.defined, subsumed+e.subsumption.achieved, strengthened+e.subsumption.strengthened
		return e.achieved > 0
	})
	if min(defined, subsumed, strengthened) == 0 {
		t.Errorf("%d variables were defined, %d clauses subsumed and %d strengthened", defined, subsumed, strengthened)
	}
}

func TestLuckyPhasesAreAModel(t *testing.T) {
	storetest.RequireImplied(t, func(s *store.Store) bool {
		lucky := TryLuckyPhases(s)
		saved := func(l lit) bool { return s.ChoosePhase(l.Var()) == store.SignOf(l) }
		for c := range s.EachClause {
			if lucky && !slices.ContainsFunc(c, saved) {
				t.Errorf("the phases leave %v false", c)
			}
		}
		return lucky
	})
}

// Each variable's first value fails only at the end of one long chain.
func TestLuckGivesUp(t *testing.T) {
	const n = 5000
	var b cnf.Builder
	for v := range cnf.Var(n) {
		b.Add(cnf.Clause{v.Neg(), cnf.Var(n).Pos()})
		b.Add(cnf.Clause{(n + v).Neg(), (n + v + 1).Pos()})
	}
	b.Add(cnf.Clause{cnf.Var(2 * n).Neg(), cnf.Var(n).Neg()})
	storetest.Alone(b.Build(0), engine.Config{}, func(s *store.Store) {
		TryLuckyPhases(s)
		if s.Stats.Propagations > 200*n {
			t.Errorf("it took %d propagations", s.Stats.Propagations)
		}
	})
}

type literalCounter struct {
	cnf.Proof
	literals int
}

func (n *literalCounter) Add(c cnf.Clause, _ cnf.Hints) { n.literals += len(c) }
func (n *literalCounter) Delete(c cnf.Clause)           { n.literals += len(c) }
func (*literalCounter) Hinted() bool                    { return false }

// Each link of the chain could take one literal out of the long clause.
func TestALongClauseCostsLinearWorkAndKeepsItsVariables(t *testing.T) {
	const n = 5 * maxListedSize
	var b cnf.Builder
	var long cnf.Clause
	for v := range cnf.Var(n) {
		long = append(long, v.Neg())
		b.Add(cnf.Clause{v.Neg(), (v + 1).Pos()})
	}
	b.Add(long)
	f := b.Build(0)
	var logged literalCounter
	var model cnf.Model
	storetest.Alone(f, engine.Config{Proof: &logged}, func(s *store.Store) {
		newElimination(s).takeTurn()
		if TryLuckyPhases(s) {
			for v := range variable(len(s.Vars)) {
				if s.Value(v.Pos()) == store.Unassigned {
					s.Decide(v.Lit(s.ChoosePhase(v) == store.True))
					s.Propagate()
				}
			}
			model = s.Model()
			s.Undo(store.Root)
		}
	})
	if f.Check(model) != nil || logged.literals > 10*n {
		t.Errorf("the proof has %d literals; the model: %v", logged.literals, f.Check(model))
	}
}

func TestUnfactoringBringsAProductBack(t *testing.T) {
	const side = 10
	var b cnf.Builder
	var left, right cnf.Clause
	between := cnf.Var(2 * side)
	for v := range cnf.Var(side) {
		left, right = append(left, v.Pos()), append(right, (side+v).Pos())
		b.Add(cnf.Clause{v.Neg(), between.Pos()})
		b.Add(cnf.Clause{(side + v).Neg(), between.Neg()})
	}
	b.Add(append(left, (between + 1).Pos()))
	b.Add(append(right, (between + 1).Neg()))
	f := b.Build(0)
	checker := oracle.NewChecker(f)
	derived := storetest.Alone(f, engine.Config{Proof: checker}, func(s *store.Store) { newForTest(s).Unfactor() })
	if len(derived) != side*side+2 || checker.Err() != nil {
		t.Errorf("got %d clauses, and the proof's error %v", len(derived), checker.Err())
	}
}

// Each literal of an exactly-one constraint is the AND of the others' negations, but that makes no circuit.
func TestAOneHotEncodingIsNoCircuit(t *testing.T) {
	var oneHot cnf.Builder
	var values cnf.Clause
	for v := range cnf.Var(12) {
		for _, earlier := range values {
			oneHot.Add(cnf.Clause{earlier.Not(), v.Neg()})
		}
		values = append(values, v.Pos())
	}
	oneHot.Add(values)
	for f, want := range map[*cnf.Formula]bool{oneHot.Build(0): false, oracle.Rewritten(rand.New(rand.NewPCG(1, 1)), 8, 50): true} {
		storetest.Alone(f, engine.Config{}, func(s *store.Store) {
			if got := newForTest(s).MergeGates(nil); got != want {
				t.Errorf("%d clauses count as a circuit: %v", f.Len(), got)
			}
		})
	}
}
