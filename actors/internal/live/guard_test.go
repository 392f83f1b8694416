package live

import (
	"fmt"
	"slices"
	"sync/atomic"
	"testing"

	logtest "github.com/sirupsen/logrus/hooks/test"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/messages"
)

func guardOfTwo() *guard {
	log, _ := logtest.NewNullLogger()
	return &guard{log: log, workers: []messages.WorkerID{0, 1}, left: new(atomic.Int64)}
}

// remedies returns what the guard of two workers and 100 MiB does, as the use goes through steps.
func remedies(steps ...memory.Size) (done []string) {
	g := guardOfTwo()
	g.send = func(to actor.Address, m messages.Message) {
		done = append(done, fmt.Sprintf("%T %v", m, to)[len("*messages."):])
	}
	for _, used := range steps {
		g.usage = func() memory.Usage { return memory.Usage{Used: used << 20, Limit: 100 << 20} }
		for range remedyChecks {
			if err := g.check(); err != nil {
				return append(done, "give up")
			}
		}
	}
	return done
}

func TestClausesGoFirstThenWorkers(t *testing.T) {
	shedBoth := []string{"Shed worker-0", "Shed worker-1"}
	alone := slices.Concat(shedBoth, []string{"Dismiss worker-1", "Shed worker-0"})
	for name, test := range map[string]struct {
		steps []memory.Size
		want  []string
	}{
		"room":           {[]memory.Size{50, 79}, nil},
		"shedding helps": {[]memory.Size{85, 60, 85, 60}, slices.Concat(shedBoth, shedBoth)},
		"one just fits":  {[]memory.Size{85, 85, 85, 85, 85, 85}, alone},
		"and regrows":    {[]memory.Size{85, 85, 85, 85, 90}, append(slices.Clone(alone), "Shed worker-0")},
		"nothing helps":  {[]memory.Size{85, 85, 110}, append(slices.Clone(alone), "give up")},
	} {
		if got := remedies(test.steps...); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}

func TestAWorkerOutOfMemoryLeavesAndTheLastTriesOnceMore(t *testing.T) {
	var done []string
	g := guardOfTwo()
	g.send = func(to actor.Address, m messages.Message) { done = append(done, fmt.Sprintf("%T %v", m, to)) }
	for _, worker := range []messages.WorkerID{0, 0, 1, 1} {
		if err := g.onOutOfMemory(outOfMemory{worker: worker}); err != nil {
			done = append(done, "give up")
		}
	}
	if want := []string{"*messages.Dismiss worker-0", "*messages.Start worker-1", "give up"}; !slices.Equal(done, want) {
		t.Errorf("got %v, want %v", done, want)
	}
}

func TestTheLastWorkerStartsAfreshIfItHadRoomToSearch(t *testing.T) {
	g, starts := guardOfTwo(), 0
	g.workers = g.workers[:1]
	g.send = func(actor.Address, messages.Message) { starts++ }
	afterSearch, whileLoading := g.onOutOfMemory(outOfMemory{searched: true}), g.onOutOfMemory(outOfMemory{})
	if afterSearch != nil || whileLoading == nil || starts != 1 {
		t.Errorf("got %v, then %v, and %d starts", afterSearch, whileLoading, starts)
	}
}

func TestOnlyTheLargestRunOfANodeGivesUpMemory(t *testing.T) {
	var tenants memory.Tenants
	for size, spared := range map[memory.Size]bool{1: true, 3: false} {
		g, sent := guardOfTwo(), 0
		other := tenants.Add(2)
		g.tenant = tenants.Add(size)
		g.send = func(actor.Address, messages.Message) { sent++ }
		g.usage = func() memory.Usage { return memory.Usage{Used: 110, Limit: 100} }
		if err := g.check(); err != nil || (sent == 0) != spared {
			t.Errorf("a run of size %d beside one of 2 gets %d remedies, and %v", size, sent, err)
		}
		other.Leave()
		g.tenant.Leave()
	}
}
