package actors

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf/shape"
	"github.com/magpie-sat/magpie/internal/tools/gen"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

func TestCoresFollowWhatPays(t *testing.T) {
	a := advisor{shape: shape.Shape{Small: true}, scale: 1, open: 1}
	expect := func(when string, holds func(advice) bool) {
		t.Helper()
		if got := a.advise(4); !holds(got) || got.cubes+got.walking > 4 {
			t.Errorf("%s: got %+v", when, got)
		}
	}
	expect("at first", func(v advice) bool { return v.cubes+v.walking == 0 })
	a.observe(&messages.Reading{Learning: 2e8})
	expect("on trial", func(v advice) bool { return v.cubes > 0 && v.walking > 0 && v.cubes+v.walking < 1 })
	a.observe(&messages.Reading{Cubes: 1e7, Covered: 0.2, Walking: 1e7, Unsatisfied: 100})
	expect("with cubes that close", func(v advice) bool { return v.cubes > 2 && v.cubes <= 3 && v.walking == 0 })
	for range 4 {
		a.observe(&messages.Reading{Cubes: 1e8, Covered: 1e-9})
	}
	expect("once they stall", func(v advice) bool { return v.cubes == 0 })
	a.observe(&messages.Reading{Walking: 1e7, Unsatisfied: 2})
	expect("near a model", func(v advice) bool { return v.walking >= 1 && v.walking <= 3 })
	a.observe(&messages.Reading{Walking: 2e8, Unsatisfied: 2})
	expect("stuck there", func(v advice) bool { return v.walking == 0 })
}

func TestALoneWorkerSearchesAlikeWheneverItsOrdersCome(t *testing.T) {
	var first messages.Counters
	for seed := range uint64(4) {
		config := tiny(gen.MustFormula(gen.Miter{Bits: 5}), Auto, solver.Builtin().CDCL, 1)
		var choices []string
		config.Explain = func(choice string) { choices = append(choices, choice) }
		got := newSimulator(&config, badNetwork(seed, 0.05*float64(seed))).mustRun(t).Workers[0].Counters
		if got.Waited, got.BytesSent = 0, 0; seed == 0 {
			first = got
		}
		if !reflect.DeepEqual(got, first) || !strings.Contains(strings.Join(choices, ""), "on trial") {
			t.Errorf("got %v, then %v, by the choices %q", first, got, choices)
		}
	}
}

func TestAutoTakesInWorkersThatJoin(t *testing.T) {
	config := tiny(gen.MustFormula(gen.Random{Vars: 170, Clauses: 800, K: 3}), Auto, solver.Builtin().CDCL, 1)
	config.Network = simulated{}
	s := newSimulator(&config, slow())
	s.enlistAt(100*time.Millisecond, 1, 11)
	outcome := s.mustRun(t)
	for id, w := range outcome.Workers {
		if outcome.Answer != messages.Unsatisfiable || w.Counters.Ticks == 0 {
			t.Errorf("got %v, and from worker %d: %v", outcome.Answer, id, w.Counters)
		}
	}
}
