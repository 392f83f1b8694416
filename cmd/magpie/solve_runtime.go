package main

import (
	"cmp"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"time"

	cmap "github.com/orcaman/concurrent-map"

	"github.com/magpie-sat/magpie/internal/host/cores"
)

const (
	// gcPercent is low because the heap is large arrays without pointers: a
	// collection costs little, and headroom costs much.
	gcPercent = 20
	// gcDelay spares small formulas the collections of a tiny heap.
	gcDelay = 50 * time.Millisecond
)

func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		time.AfterFunc(gcDelay, func() { debug.SetGCPercent(gcPercent) })
	}
}

// tuneRegistry spares each start a quarter of its time. proto.actor splits its
// registry into 1024 of these maps, and would split each again into 32.
func tuneRegistry() { cmap.SHARD_COUNT = 1 }

// tuneThreads leaves a thread for the master, timers and signals, which would
// otherwise wait for a worker to be preempted.
func tuneThreads(workers int) {
	if os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(max(min(workers, cores.Usable()), 1) + 1)
	}
}

// startProfile does nothing if path is empty.
func startProfile(path string) (stop func() error, err error) {
	if path == "" {
		return func() error { return nil }, nil
	}
	file, err := createOutput(path)
	if err != nil {
		return nil, writeError("profile", path, err)
	}
	if err := pprof.StartCPUProfile(file); err != nil {
		return nil, cmp.Or(err, file.Close())
	}
	return func() error {
		pprof.StopCPUProfile()
		return file.Close()
	}, nil
}
