package solver

import (
	"math"
	"testing"

	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// A missing hint costs only time, so no other test would notice an engine that has stopped citing its antecedents.
func TestTheEnginesCiteTheirAntecedentsAndSearchAsWithout(t *testing.T) {
	for name, test := range map[string]struct {
		newEngine engine.Factory
		family    gen.Family
		perMille  int64 // of the lemmas, at most, whose hints are searched for
	}{
		"cdcl":            {Builtin().CDCL, gen.Random{Vars: 200, Clauses: 900, K: 3, Seed: 1}, 5},
		"cdcl on a miter": {Builtin().CDCL, gen.Miter{Bits: 6}, 150},
		"dpll":            {Builtin().DPLL, gen.Random{Vars: 200, Clauses: 900, K: 3, Seed: 1}, 1},
		"dpll, 4-SAT":     {Builtin().DPLL, gen.Random{Vars: 50, Clauses: 600, K: 4, Seed: 1}, 1},
	} {
		f := gen.MustFormula(test.family)
		var stats [2]engine.Stats
		for i, mode := range []proof.Mode{proof.DRAT, proof.Checked} {
			run := proof.NewRun(mode, &proof.Mark{}, proof.Mark{})
			log, _ := run.Begin(t.Context(), f, nil)
			recorder := log.NewRecorder()
			e := test.newEngine(f, engine.Config{Proof: recorder})
			e.Assume(nil)
			if e.Run(engine.Limit{Ticks: math.MaxInt64}) != engine.Refuted || !log.Refuted() || 1000*log.Searched() > test.perMille*run.Lemmas() {
				t.Errorf("%s: %d of %d lemmas lacked hints, and the error is %v", name, log.Searched(), run.Lemmas(), log.Err())
			}
			stats[i] = e.Stats()
			e.Close()
		}
		if stats[0] != stats[1] {
			t.Errorf("%s: with hints the search gives %+v, and without %+v", name, stats[1], stats[0])
		}
	}
}
