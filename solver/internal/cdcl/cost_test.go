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

type literalCounter int

func (n *literalCounter) Add(c cnf.Clause)    { *n += literalCounter(len(c)) }
func (n *literalCounter) Delete(c cnf.Clause) { *n += literalCounter(len(c)) }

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
	s := New(f, engine.Config{Proof: &logged})
	defer s.Close()
	s.slices.EndTicks, s.slices.EndConflicts = math.MaxInt64, math.MaxInt64
	s.prepare()
	s.simplifyBy(engine.Eliminate, s.eliminate)
	if s.search() != engine.Satisfiable || f.Check(s.Model()) != nil || logged > 10*n {
		t.Errorf("the proof has %d literals; the model: %v", logged, f.Check(s.Model()))
	}
}
