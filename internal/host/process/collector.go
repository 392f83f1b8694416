package process

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"time"

	"github.com/magpie-sat/magpie/internal/host/memory"
)

const (
	// gcPercent is low because the heap consists of large arrays without pointers. A collection
	// need not scan them and so is cheap, while the default would let the heap double.
	gcPercent = 20
	// gcDelay postpones that setting. While the heap is tiny it would cause many collections,
	// which would slow down the runs on small formulas.
	gcDelay = 50 * time.Millisecond
	// A run that is over before this would only lose time by giving memory back.
	dropDelay = 10 * time.Millisecond
	// A collection takes its time from the workers once they have all cores, and stops each of them
	// twice. So the heap may grow by this much for each worker after the first, however small it is.
	slackPerWorker memory.Size = 16 << 20
	// That takes at most one byte in so many of the limit on memory.
	limitPerSlack = 64
)

// slack is the bytes by which the heap may at least grow between two collections.
var slack atomic.Int64

// TuneCollector sets the garbage collector for a large heap, unless the user has set GOGC. It also
// gives back the memory that only the start has needed.
func TuneCollector() {
	time.AfterFunc(dropDelay, dropStartUpPages)
	if os.Getenv("GOGC") == "" {
		time.AfterFunc(gcDelay, func() { pace(0) })
	}
}

func slackFor(busyWorkers int, limit memory.Size) memory.Size {
	wanted := slackPerWorker * memory.Size(busyWorkers-1)
	if budget := memory.NewBudget(limit); budget.Limited() {
		return min(wanted, budget.Usage().Limit/limitPerSlack)
	}
	return wanted
}

// pace sets the collector's percentage, and does so again after each collection, as Go has no setting for a least growth.
func pace(present int) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	wanted := percentFor(memory.Size(live[0].Value.Uint64()), memory.Size(slack.Load()))
	// A change stops the workers too, so it has to be worth that.
	if wanted == gcPercent && present != gcPercent || 4*wanted < 3*present || 3*wanted > 4*present {
		present = wanted
		debug.SetGCPercent(present)
	}
	runtime.AddCleanup(new(*int), pace, present)
}

func percentFor(live, slack memory.Size) int {
	const leastHeap = 4 << 20 // Go takes a smaller one to be this large.
	return max(gcPercent, int(100*slack/max(live, leastHeap)))
}
