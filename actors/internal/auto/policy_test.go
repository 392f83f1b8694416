package auto

import (
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/shape"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

func TestCoresFollowWhatPays(t *testing.T) {
	p := Policy{shape: shape.Shape{Small: true}, scale: 1, open: 1}
	expect := func(when string, holds func(Shares) bool) {
		t.Helper()
		if got := p.Divide(4); !holds(got) || got.Cubes+got.Walking > 4 {
			t.Errorf("%s: got %+v", when, got)
		}
	}
	expect("at first", func(v Shares) bool { return v.Cubes+v.Walking == 0 })
	p.Observe(&messages.MethodProgress{Learning: 2e8})
	expect("on trial", func(v Shares) bool { return v.Cubes > 0 && v.Walking > 0 && v.Cubes+v.Walking < 1 })
	p.Observe(&messages.MethodProgress{Cubes: 1e7, Covered: 0.2, Walking: 1e7, Unsatisfied: 100})
	expect("with cubes that close", func(v Shares) bool { return v.Cubes > 2 && v.Cubes <= 3 && v.Walking == 0 })
	for range 4 {
		p.Observe(&messages.MethodProgress{Cubes: 1e8, Covered: 1e-9})
	}
	expect("once they stall", func(v Shares) bool { return v.Cubes == 0 })
	p.Observe(&messages.MethodProgress{Walking: 1e7, Unsatisfied: 2})
	expect("near a model", func(v Shares) bool { return v.Walking >= 1 && v.Walking <= 3 })
	p.Observe(&messages.MethodProgress{Walking: 2e8, Unsatisfied: 2})
	expect("stuck there", func(v Shares) bool { return v.Walking == 0 })
}

func TestHybridKeepsWorkersOnlyWhileItPays(t *testing.T) {
	large := Policy{scale: 1, open: 1}
	if got := large.Divide(64); got.Cubes > 0 {
		t.Errorf("a large formula got %+v", got)
	}
	p := Policy{shape: shape.Shape{Small: true}, scale: 1, open: 1}
	for _, step := range []struct {
		progress messages.MethodProgress
		cubes    float64
	}{
		{messages.MethodProgress{Learning: 1e9, Cubes: 2e7, Covered: 1e-9}, 1},
		{messages.MethodProgress{Cubes: 1e8, Covered: 1e-9}, 0},
		{messages.MethodProgress{Cubes: 1e8, Covered: 0.3}, 8},
	} {
		p.Observe(&step.progress)
		if got := p.Divide(16); got.Cubes != step.cubes || !got.Hybrid {
			t.Errorf("after %v: got %+v", &step.progress, got)
		}
	}
}

func TestAShrinkingFormulaStaysWithCDCL(t *testing.T) {
	for _, shrinks := range []bool{false, true} {
		p := Policy{shape: shape.Shape{Small: true}, scale: 1, open: 1}
		for _, left := range []int64{1000, 900, 800} {
			p.Observe(&messages.MethodProgress{Learning: int64(p.learning + 1e8)})
			if !shrinks {
				left = 1000
			}
			p.ObserveVariables(left)
		}
		p.Observe(&messages.MethodProgress{Cubes: 2e7, Covered: 0.02, Walking: 1e6, Unsatisfied: 1})
		p.Observe(&messages.MethodProgress{Walking: 2e7, Unsatisfied: 1})
		if got := p.Divide(2); (got.Cubes == 0) != shrinks || (got.Walking == 0) != shrinks {
			t.Errorf("it shrinks: %v; got %+v", shrinks, got)
		}
	}
}

func TestLocalSearchGetsNoTrialOnACircuit(t *testing.T) {
	for _, gates := range []int{circuitVariables, 10 * circuitVariables} {
		var b cnf.Builder
		for v := range cnf.Var(2*circuitVariables + gates) {
			b.Add(cnf.Clause{v.Pos()})
		}
		input := b.Build(0)
		left := input.Reduce(slices.Values(slices.Collect(input.Clauses())[gates:]), 0, nil, nil)
		p := NewPolicy(&runconfig.Config{Formula: left.Formula, Reduction: left}, 1)
		p.Observe(&messages.MethodProgress{Learning: 2e8})
		if got := p.Divide(2); got.Cubes == 0 || (got.Walking > 0) != (gates == circuitVariables) {
			t.Errorf("with %d gates gone, got %+v", gates, got)
		}
	}
}
