package process

import (
	"os"
	"runtime"
	"runtime/debug"
	"time"

	cmap "github.com/orcaman/concurrent-map"

	"github.com/magpie-sat/magpie/internal/host/cores"
)

const (
	// gcPercent is low because the heap consists of large arrays without pointers. A collection
	// need not scan them and so is cheap, while the default would let the heap double.
	gcPercent = 20
	// gcDelay postpones that setting. While the heap is tiny it would cause many collections,
	// which would slow down the runs on small formulas.
	gcDelay = 50 * time.Millisecond
)

// TuneCollector sets the garbage collector for a large heap, unless the user has set GOGC.
func TuneCollector() {
	if os.Getenv("GOGC") == "" {
		time.AfterFunc(gcDelay, func() { debug.SetGCPercent(gcPercent) })
	}
}

// TuneActorRegistry saves a quarter of the time that the program needs to start. proto.actor
// keeps its actors in 1024 concurrent maps, and by default each of them allocates 32 shards.
func TuneActorRegistry() { cmap.SHARD_COUNT = 1 }

// TuneThreads allows one thread more than there are busy workers, unless the user has set
// GOMAXPROCS. The master, timers and signals would otherwise wait for a worker to be preempted.
func TuneThreads(workers int) {
	if os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(max(min(workers, cores.Usable()), 1) + 1)
	}
}
