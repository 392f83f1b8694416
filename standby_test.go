package magpie

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// call is a Solve that runs beside the test.
type call struct {
	stop   context.CancelFunc
	ended  chan struct{}
	result Result
	err    error
}

func startCall(t *testing.T, formula *Formula, options Options) *call {
	ctx, stop := context.WithCancel(t.Context())
	c := &call{stop: stop, ended: make(chan struct{})}
	go func() {
		defer close(c.ended)
		c.result, c.err = Solve(ctx, formula, options)
	}()
	t.Cleanup(func() { <-c.ended })
	return c
}

// startHolder returns once the call searches. It cannot refute many pigeonholes.
func startHolder(t *testing.T, formula *Formula, options Options) *call {
	searching := make(chan struct{})
	tell := sync.OnceFunc(func() { close(searching) })
	options.Workers, options.Engine, options.NoSimplify = 1, EngineCDCL, true
	options.Progress = func(p Progress) {
		if len(p.Workers) > 0 { // Before that, a stop leaves no checkpoint.
			tell()
		}
	}
	c := startCall(t, formula, options)
	select {
	case <-searching:
	case <-c.ended:
		t.Fatalf("the first call has ended with %v, %v", c.result.Answer, c.err)
	}
	return c
}

// startStandBy returns once the call has logged that it waits.
func startStandBy(t *testing.T, formula *Formula, options Options) *call {
	logged := make(chan struct{}, 1)
	options.Standby, options.Logger = true, signalOnLog(logged)
	c := startCall(t, formula, options)
	<-logged
	return c
}

func TestAStandByWaitsAndThenFinishesTheProof(t *testing.T) {
	family := gen.Pigeonhole{Holes: 14, Pigeons: 15}
	formula, dir := generated(family), t.TempDir()
	first := startHolder(t, formula, Options{Checkpoint: dir, Verify: true})

	var proof bytes.Buffer
	options := Options{Workers: 1, Checkpoint: dir, Proof: &proof}
	if _, err := Solve(t.Context(), formula, options); err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("a call that is no stand-by got %v", err)
	}
	stopped := startStandBy(t, formula, options)
	stopped.stop()
	if <-stopped.ended; stopped.err != nil || stopped.result.Answer != Unknown || proof.Len() > 0 {
		t.Errorf("a stand-by that was stopped got %v, %v, and %d bytes of proof", stopped.result.Answer, stopped.err, proof.Len())
	}

	second := startStandBy(t, formula, options)
	first.stop()
	<-first.ended
	<-second.ended
	if first.err != nil || second.err != nil || second.result.Answer != Unsatisfiable || !second.result.Resumed {
		t.Fatalf("the first call got %v, and the stand-by %+v, %v", first.err, second.result, second.err)
	}
	if err := checkRefutation(t, gen.MustFormula(family), options, second.result, proof.Bytes()); err != nil {
		t.Error(err)
	}
}

func TestACallThatLosesItsLeaseEndsWithErrTakenOver(t *testing.T) {
	dir := t.TempDir()
	c := startHolder(t, endless, Options{Checkpoint: dir})
	// A stand-by does no more than this to a run that is silent.
	if err := os.Rename(filepath.Join(dir, "checkpoint.lease"), filepath.Join(dir, "elsewhere")); err != nil {
		t.Skipf("this system moves no directory with open files: %v", err)
	}
	if <-c.ended; !errors.Is(c.err, ErrTakenOver) || c.result.Answer != Unknown {
		t.Errorf("got %v, %v", c.result.Answer, c.err)
	}
	if _, err := os.Stat(filepath.Join(dir, "checkpoint")); err == nil {
		t.Error("the call has saved after it had lost the directory")
	}
}

func TestAStandByNeedsACheckpoint(t *testing.T) {
	if _, err := Solve(t.Context(), easy, Options{Standby: true}); err == nil || !strings.Contains(err.Error(), "checkpoint directory") {
		t.Errorf("got %v", err)
	}
}

// signalOnLog returns a logger that signals each line, if the channel has room.
func signalOnLog(logged signalWriter) *slog.Logger { return slog.New(slog.NewTextHandler(logged, nil)) }

type signalWriter chan<- struct{}

func (w signalWriter) Write(line []byte) (int, error) {
	select {
	case w <- struct{}{}:
	default:
	}
	return len(line), nil
}
