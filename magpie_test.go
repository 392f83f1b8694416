package magpie

import (
	"bytes"
	"context"
	"errors"
	"io"
	"reflect"
	"testing"

	"go.uber.org/goleak"

	"github.com/magpie-sat/magpie/internal/host/cores"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var (
	easy    = generated(gen.Pigeonhole{Pigeons: 5, Holes: 4})
	endless = generated(gen.Random{Vars: 1000, Clauses: 4600, K: 3, Seed: 1})
)

func generated(family gen.Family) *Formula { return &Formula{read: gen.MustFormula(family)} }

func TestZeroOptionsUseEveryCore(t *testing.T) {
	result, err := Solve(t.Context(), easy, Options{})
	if err != nil || result.Answer != Unsatisfiable || len(result.Workers) != cores.Usable() {
		t.Errorf("got %+v, error %v", result, err)
	}
}

func TestOneWorkerRepeatsItsSearch(t *testing.T) {
	search := func(seed uint64) WorkerStats {
		result, err := Solve(t.Context(), endless, Options{Workers: 1, Seed: seed, Conflicts: 3000})
		if err != nil || result.Answer != Unknown || result.Workers[0].Conflicts != 3000 {
			t.Fatalf("got %+v, error %v", result, err)
		}
		// These two follow the clock, if the machine stalls for a second.
		result.Workers[0].Waited, result.Workers[0].BytesSent = 0, 0
		return result.Workers[0]
	}
	first, again, other := search(1), search(1), search(2)
	if !reflect.DeepEqual(first, again) || reflect.DeepEqual(first, other) {
		t.Errorf("seed 1 gave %+v and %+v, seed 2 %+v", first, again, other)
	}
}

func TestProgressAndCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reported := 0
	result, err := Solve(ctx, endless, Options{Workers: 2, Progress: func(p Progress) {
		if reported = len(p.Workers); reported > 0 {
			cancel()
		}
	}})
	if err != nil || result.Answer != Unknown || reported != 2 {
		t.Errorf("got %+v, error %v, progress of %d workers", result, err, reported)
	}
}

func TestAProofKeepsAllWorkers(t *testing.T) {
	result, err := Solve(t.Context(), easy, Options{Workers: 4, Proof: io.Discard})
	if err != nil || result.Answer != Unsatisfiable || len(result.Workers) != 4 {
		t.Errorf("got %+v, error %v", result, err)
	}
}

// The race detector runs this one, in which the simplifier and the searchers check their steps at once.
func TestWorkersCheckTheirStepsSideBySide(t *testing.T) {
	var proof bytes.Buffer
	result, err := Solve(t.Context(), generated(gen.Miter{Bits: 5}), Options{Workers: 4, Proof: &proof, LRAT: true, Verify: true})
	if err != nil || result.Answer != Unsatisfiable || result.Verified == 0 || proof.Len() == 0 {
		t.Errorf("got %+v, error %v", result, err)
	}
}

func TestFailedProofIsAnError(t *testing.T) {
	reader, writer := io.Pipe()
	reader.Close()
	if result, err := Solve(t.Context(), easy, Options{Proof: writer}); !errors.Is(err, io.ErrClosedPipe) || result.Answer != Unknown {
		t.Errorf("got %+v, error %v", result, err)
	}
}

func TestBadOptionsAreErrors(t *testing.T) {
	for _, options := range []Options{{Workers: -1}, {Workers: MaxWorkers + 1}, {Conflicts: -1}, {Strategy: "best"}, {Engine: "best"}, {Engine: EngineExternal}} {
		if _, err := Solve(t.Context(), easy, options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
	var none context.Context
	if _, err := Solve(none, easy, Options{}); err == nil || ServeNode(none, NodeOptions{}) == nil {
		t.Error("a nil context was accepted")
	}
	if _, err := Solve(t.Context(), nil, Options{}); err == nil {
		t.Error("a nil formula was accepted")
	}
}
