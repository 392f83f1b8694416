package cdcl

import (
	"math"
	"testing"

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
