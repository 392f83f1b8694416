package actors

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/internal/tools/gen"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

func TestALoneWorkerSearchesAlikeWheneverItsOrdersCome(t *testing.T) {
	var first messages.Counters
	for seed := range uint64(4) {
		config := tiny(gen.MustFormula(gen.Miter{Bits: 5}), named("auto"), solver.Builtin().CDCL, 1)
		var choices []string
		config.Explain = func(choice string) { choices = append(choices, choice) }
		got := newSimulator(&config, badNetwork(seed, 0.05*float64(seed))).mustRun(t).Workers[0].Counters
		got.Waited, got.BytesSent = 0, 0
		if seed == 0 {
			first = got
		}
		if !reflect.DeepEqual(got, first) || !strings.Contains(strings.Join(choices, ""), "on trial") {
			t.Errorf("got %v, then %v, by the choices %q", first, got, choices)
		}
	}
}

func TestAutoTakesInWorkersThatJoin(t *testing.T) {
	config := tiny(gen.MustFormula(gen.Random{Vars: 170, Clauses: 800, K: 3}), named("auto"), solver.Builtin().CDCL, 1)
	config.Network = simulated{}
	s := newSimulator(&config, slow())
	s.addHostAt(100*time.Millisecond, 1, 11)
	outcome := s.mustRun(t)
	for id, w := range outcome.Workers {
		if outcome.Answer != messages.Unsatisfiable || w.Counters.Ticks == 0 {
			t.Errorf("got %v, and from worker %d: %v", outcome.Answer, id, w.Counters)
		}
	}
}
