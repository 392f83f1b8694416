package magpie

import (
	"fmt"
	"slices"
	"testing"
)

func TestThePhaseChoosesAmongTheModels(t *testing.T) {
	var formula Formula
	if err := formula.Add(1, 2, 3, 4, 5, 6, 7, -8); err != nil {
		t.Fatal(err)
	}
	for _, engine := range []Engine{EngineAuto, EngineCDCL, EngineDPLL, EngineHybrid, EngineWalk} {
		// A limit on conflicts has the simplifier eliminate instead of searching.
		for _, conflicts := range []int64{0, 1000} {
			model := func(phase Phase, seed uint64) Model {
				return mustSolve(t, &formula, Options{Workers: 1, Engine: engine, Conflicts: conflicts, Phase: phase, Seed: seed}).Model
			}
			all, none := model(PhaseTrue, 0), model(PhaseFalse, 0)
			if slices.Min(all) < 0 || slices.Max(none) > 0 {
				t.Errorf("%s: true gave %v, and false %v", engine, all, none)
			}
			distinct := map[string]bool{}
			for seed := range uint64(10) {
				distinct[fmt.Sprint(model(PhaseRandom, seed))] = true
			}
			if len(distinct) < 7 || !slices.Equal(model(PhaseRandom, 3), model(PhaseRandom, 3)) {
				t.Errorf("%s: ten seeds gave %v", engine, distinct)
			}
		}
	}
}

func TestASolverWithoutClausesHasAModel(t *testing.T) {
	s, err := NewSolver(Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if result, err := s.Solve(t.Context()); err != nil || result.Answer != Satisfiable || result.Model == nil {
		t.Errorf("got %+v, error %v", result, err)
	}
}
