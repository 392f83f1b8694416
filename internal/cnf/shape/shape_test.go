package shape

import (
	"testing"

	"github.com/magpie-sat/magpie/internal/tools/gen"
)

func TestOnlyRandomFormulasLookRandom(t *testing.T) {
	for family, want := range map[gen.Family]Shape{
		gen.Random{Vars: 200, Clauses: 850, K: 3}:        {Small: true, Random: true},
		gen.Random{Vars: 60, Clauses: 5000, K: 7}:        {Small: true, Random: true},
		gen.Random{Vars: 90_000, Clauses: 380_000, K: 3}: {Random: true},
		gen.Parity{Inputs: 100}:                          {Small: true},
		gen.Miter{Bits: 8}:                               {Small: true},
		gen.Pigeonhole{Holes: 9, Pigeons: 10}:            {Small: true},
	} {
		if got := Of(gen.MustFormula(family)); got != want {
			t.Errorf("%+v: got %+v", family, got)
		}
	}
}
