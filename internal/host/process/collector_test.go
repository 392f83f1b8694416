package process

import (
	"runtime"
	"runtime/metrics"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/internal/host/memory"
)

func TestSlackGrowsWithTheWorkersAndKeepsToTheLimit(t *testing.T) {
	lone, four, tight := slackFor(1, memory.Unlimited), slackFor(4, 64<<30), slackFor(4, 64<<20)
	if lone != 0 || four != 3*slackPerWorker || tight != 1<<20 {
		t.Errorf("one worker gets %v, four get %v, and %v under a tight limit", lone, four, tight)
	}
}

func TestTheCollectorFollowsTheSlack(t *testing.T) {
	await := func(reached func(percent uint64) bool) {
		t.Helper()
		percent := []metrics.Sample{{Name: "/gc/gogc:percent"}}
		for range 10_000 {
			runtime.GC()
			if metrics.Read(percent); reached(percent[0].Value.Uint64()) {
				return
			}
			time.Sleep(time.Millisecond)
		}
		t.Fatalf("the percentage stays at %d", percent[0].Value.Uint64())
	}
	pace(0)
	slack.Store(64 << 20)
	await(func(percent uint64) bool { return percent > 200 })
	slack.Store(0)
	await(func(percent uint64) bool { return percent == gcPercent })
}
