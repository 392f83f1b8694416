package process

import (
	"os"
	"runtime"

	cmap "github.com/orcaman/concurrent-map"

	"github.com/magpie-sat/magpie/internal/host/cores"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// TuneActorRegistry saves a quarter of the time that the program needs to start. proto.actor
// keeps its actors in 1024 concurrent maps, and by default each of them allocates 32 shards.
func TuneActorRegistry() { cmap.SHARD_COUNT = 1 }

// TuneForWorkers allows one thread more than there are busy workers, unless the user has set
// GOMAXPROCS. The master, timers and signals would otherwise wait for a worker to be preempted.
// It also gives the collector its slack, out of the limit on memory.
func TuneForWorkers(workers int, limit memory.Size) {
	busy := max(min(workers, cores.Usable()), 1)
	if os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(busy + 1)
	}
	slack.Store(int64(slackFor(busy, limit)))
}
