package run

import (
	"testing"

	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

func TestASimplificationThatLackedMemoryIsTakenAgain(t *testing.T) {
	r := &run{formula: gen.MustFormula(gen.Miter{Bits: 2})}
	r.Engine, r.Strategy = setup.Auto, strategyAuto
	for want, found := range map[checkpoint.Reasoning][]engine.Simplified{
		checkpoint.Unsimplified: {{ShortOfMemory: true}},
		// Work that rests on broken symmetries must never be carried to another reduction.
		checkpoint.Full: {{}, {ShortOfMemory: true, DroppedModels: true}},
	} {
		for _, each := range found {
			if got := r.reached(each); got != want {
				t.Errorf("%+v: got level %d, want %d", each, got, want)
			}
		}
	}
}
