//go:build !race

// These tests start several hosts in one process, where proto.actor's remote races on gRPC's global logger.

package magpie

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/cnf/digest"
	"github.com/magpie-sat/magpie/internal/run"
)

// usage is what the process holds.
type usage struct {
	goroutines, files int
	heap              uint64
}

func currentUsage() usage {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	files, _ := os.ReadDir("/dev/fd") // Some systems do not have it.
	return usage{runtime.NumGoroutine(), len(files), stats.HeapAlloc}
}

// requireLevel makes many calls, and waits until the process holds about what it did after the first.
func requireLevel(t *testing.T, call func()) {
	t.Helper()
	calls := 100
	if testing.Short() {
		calls = 20
	}
	call()
	before := currentUsage()
	for range calls {
		call()
	}
	after := currentUsage()
	for deadline := time.Now().Add(time.Minute); after.goroutines > before.goroutines+10 || after.files > before.files+5 || after.heap > before.heap+16<<20; after = currentUsage() {
		if time.Now().After(deadline) {
			t.Fatalf("the process held %+v, and %d calls later %+v", before, calls, after)
		}
		time.Sleep(50 * time.Millisecond)
	}
	t.Logf("the process held %+v, and %d calls later %+v", before, calls, after)
}

// atFreeAddress tries loopback addresses until one is not in use.
func atFreeAddress(t *testing.T, listen func(address string) error) {
	t.Helper()
	for {
		err := listen(fmt.Sprint("127.0.0.1:", 30000+2*rand.IntN(1000)))
		if err == nil {
			return
		}
		if !strings.Contains(err.Error(), "cannot listen") {
			t.Fatal(err)
		}
	}
}

// serveNode returns once the node has served a master. Its stop waits for ServeNode to return.
func serveNode(t *testing.T) (address string, stop func()) {
	t.Helper()
	atFreeAddress(t, func(free string) error {
		ctx, cancel := context.WithCancel(t.Context())
		ended := make(chan error, 1)
		listening := make(chan struct{}, 1)
		go func() {
			ended <- ServeNode(ctx, NodeOptions{Cluster: Cluster{Listen: free}, Workers: 1, Logger: signalOnLog(listening)})
		}()
		address, stop = free, func() {
			cancel()
			if err := <-ended; err != nil {
				t.Error(err)
			}
		}
		select {
		case <-listening:
			return nil
		case err := <-ended:
			cancel()
			return err
		}
	})
	solveInCluster(t, address)
	return address, stop
}

// solveInCluster leaves all work to the nodes, if there are any.
func solveInCluster(t *testing.T, nodes ...string) {
	t.Helper()
	atFreeAddress(t, func(address string) error {
		options := Options{Cluster: &Cluster{Listen: address, Join: nodes}, CoordinateOnly: len(nodes) > 0, NoSimplify: true}
		result, err := Solve(t.Context(), easy, options)
		if err == nil && result.Answer != Unsatisfiable {
			t.Fatalf("got %v", result.Answer)
		}
		return err
	})
}

func TestCallsWithAClusterLeaveNothingBehind(t *testing.T) {
	t.Run("a master alone", func(t *testing.T) { requireLevel(t, func() { solveInCluster(t) }) })
	t.Run("masters of one node", func(t *testing.T) {
		node, stop := serveNode(t)
		defer stop()
		requireLevel(t, func() { solveInCluster(t, node) })
	})
	t.Run("a node for each master", func(t *testing.T) {
		requireLevel(t, func() {
			_, stop := serveNode(t)
			stop()
		})
	})
}

// The master has no workers and makes no periodic save, so all that it saves is from the node's last snapshot.
func TestTheLastSaveHasTheClausesOfANodeThatIsStoppedToo(t *testing.T) {
	fingerprint, err := digest.OfClauses(t.Context(), run.Compact(endless.view()))
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		nodeFirst bool
		proof     io.Writer
	}{{true, nil}, {true, io.Discard}, {false, nil}, {false, io.Discard}} {
		node, stopNode := serveNode(t)
		ctx, stopMaster := context.WithCancel(t.Context())
		var stopping sync.WaitGroup
		stopAll := sync.OnceFunc(func() {
			stopping.Go(func() {
				if !c.nodeFirst {
					stopMaster()
				}
				stopNode()
				stopMaster()
			})
		})
		options := Options{CoordinateOnly: true, Engine: EngineCDCL, Checkpoint: t.TempDir(), CheckpointEvery: time.Hour, Proof: c.proof}
		options.Progress = func(p Progress) {
			if len(p.Workers) > 0 && p.Workers[0].Conflicts > 100 {
				stopAll()
			}
		}
		atFreeAddress(t, func(address string) error {
			options.Cluster = &Cluster{Listen: address, Join: []string{node}}
			_, err := Solve(ctx, endless, options)
			return err
		})
		stopping.Wait()
		lease, err := checkpoint.Acquire(t.Context(), options.Checkpoint)
		if err != nil {
			t.Fatal(err)
		}
		store, saved, err := checkpoint.Open(t.Context(), lease, checkpoint.Request{Formula: fingerprint, Warn: func(warning string) { t.Error(warning) }})
		if err != nil {
			t.Fatal(err)
		}
		store.Close()
		lease.Release()
		if len(saved.Clauses) == 0 || len(saved.Phases) != 1 {
			t.Errorf("%+v: saved %d words of clauses, and the phases of %d workers", c, len(saved.Clauses), len(saved.Phases))
		}
	}
}
