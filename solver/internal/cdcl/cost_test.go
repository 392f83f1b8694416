package cdcl

import (
	"math"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

func conflicts(n int64) engine.Limit { return engine.Limit{Ticks: math.MaxInt64, Conflicts: n} }

// AllocsPerRun rounds down, which forgives the tables that simplification makes.
func TestAConflictAllocatesNothing(t *testing.T) {
	s := New(gen.MustFormula(gen.Miter{Bits: 10}), engine.Config{Share: true})
	defer s.Close()
	s.Run(conflicts(3000))
	allocations := testing.AllocsPerRun(2000, func() {
		s.Run(conflicts(3))
		s.Export()
	})
	if allocations > 0 || s.Stats().Conflicts < 8000 {
		t.Errorf("%v allocations in three conflicts, over %d conflicts", allocations, s.Stats().Conflicts)
	}
}

func TestAnEliminatedAssumptionRebuildsNoWatches(t *testing.T) {
	f := gen.MustFormula(gen.Miter{Bits: 10})
	s := New(f, engine.Config{})
	defer s.Close()
	s.Ask(engine.Question{Formula: f})
	s.Run(conflicts(10000))
	gone := cnf.Var(0)
	for !s.store.Names.IsEliminated(gone.Pos()) {
		gone++
	}
	const mark = 1 << 40 // So dear a rebuild is never due, and any rebuild would replace the figure.
	s.store.RebuildCost = mark
	s.Ask(engine.Question{Formula: f, Cube: cnf.Cube{gone.Pos()}})
	s.Run(conflicts(1))
	if s.store.Names.IsEliminated(gone.Pos()) || s.store.RebuildCost != mark {
		t.Errorf("still eliminated: %v; the cost of the last rebuild is %d", s.store.Names.IsEliminated(gone.Pos()), s.store.RebuildCost)
	}
}

// BenchmarkConflict measures one conflict, with its share of simplification.
func BenchmarkConflict(b *testing.B) {
	for name, family := range map[string]gen.Family{
		"miter":  gen.Miter{Bits: 16},
		"random": gen.Random{Vars: 500, Clauses: 2300, K: 3},
	} {
		b.Run(name, func(b *testing.B) {
			s := New(gen.MustFormula(family), engine.Config{Share: true})
			defer s.Close()
			b.ReportAllocs()
			for b.Loop() {
				s.Run(conflicts(1))
				s.Export()
			}
			b.ReportMetric(float64(s.Stats().Propagations)/b.Elapsed().Seconds(), "propagations/s")
		})
	}
}
