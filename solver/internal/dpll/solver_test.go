package dpll

import (
	"math"
	"testing"

	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/tools/gen"
	"github.com/magpie-sat/magpie/solver/internal/cdcl"
)

// Package solver tests against brute force. These formulas are large enough for
// preselection and the second level.
func TestEveryTechniqueFiresAndAgreesWithCDCL(t *testing.T) {
	unlimited := engine.Limit{Ticks: math.MaxInt64}
	var total fired
	answers := map[engine.Status]int{}
	for seed := range uint64(60) {
		family := gen.Random{Vars: 120, Clauses: 515, K: 3, Seed: seed}
		if seed%3 == 0 {
			family.Vars, family.Clauses, family.K = 45, 450, 4
		}
		f := gen.MustFormula(family)
		s, peer := New(f, engine.Config{Seed: seed % 2}, nil), cdcl.New(f, engine.Config{})
		got, want := s.Run(unlimited), peer.Run(unlimited)
		if got != want || got == engine.Satisfiable && f.Check(s.Model()) != nil {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
		answers[got]++
		total.preselected += s.fired.preselected
		total.failed += s.fired.failed
		total.doubleFailed += s.fired.doubleFailed
		s.Close()
		peer.Close()
	}
	if len(answers) != 2 || min(total.preselected, total.failed, total.doubleFailed) == 0 {
		t.Errorf("answers %v, fired %+v", answers, total)
	}
}
