package walk

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

func TestImproveReturnsItsBestAssignment(t *testing.T) {
	for name, test := range map[string]struct {
		family gen.Family
		want   int
	}{
		"loose random formula": {gen.Random{Vars: 500, Clauses: 1900, K: 3, Seed: 1}, 0},
		"one pigeon too many":  {gen.Pigeonhole{Holes: 6, Pigeons: 7}, 1},
	} {
		f := gen.MustFormula(test.family)
		w := New(f.Vars(), rand.New(rand.NewPCG(1, 1)), func(engine.Ticks) {})
		for c := range f.Clauses() {
			w.Add(c)
		}
		m := make(cnf.Model, f.Vars())
		claimed, broken := w.Improve(m, 5_000_000), 0
		for c := range f.Clauses() {
			if !m.Satisfies(c) {
				broken++
			}
		}
		if claimed != test.want || broken != test.want {
			t.Errorf("%s: claimed %d false clauses and left %d, want %d", name, claimed, broken, test.want)
		}
	}
}

func TestTheBestBaseGetsMostTriesAndTheOthersKeepSome(t *testing.T) {
	const best, tries = 3, 300
	var c baseChooser
	for try := range tries {
		which := c.next(try)
		c.observe(which, 2+(which-best)*(which-best))
	}
	if c.tries[best] < 2*tries/3 || slices.Min(c.tries[:]) < tries/20 {
		t.Errorf("the bases got %v tries", c.tries)
	}
}
