package cluster_test

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/magpie-sat/magpie/internal/runconfig"
)

// simulate runs in virtual time, so no limit here depends on the machine.
func simulate(t *testing.T, nodes int, scene func(*testing.T, *simulatedPool)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		p := newSimulatedPool(nodes)
		defer p.close()
		scene(t, p)
	})
}

// settles requires that the shares are right within the limit, and then stay so for a second.
func (p *simulatedPool) settles(t *testing.T, after string, limit time.Duration, right func(shares []int) bool) {
	t.Helper()
	began, wrong := time.Now(), time.Now()
	for time.Since(wrong) < time.Second {
		time.Sleep(10 * time.Millisecond)
		if !right(p.shares()) {
			wrong = time.Now()
		}
		if wrong.Sub(began) > limit {
			t.Fatalf("%v after %s the shares are %v", limit, after, p.shares())
		}
	}
	t.Logf("the shares settle %v after %s", wrong.Sub(began), after)
}

func are(want ...int) func([]int) bool {
	return func(shares []int) bool { return slices.Equal(shares, want) }
}

// follow reports whether all workers are at work, and each run has its priority's part but for rounding.
func follow(priorities []int, workers int) func([]int) bool {
	return func(shares []int) bool {
		sum, total := 0, 0
		for i, priority := range priorities {
			sum, total = sum+priority, total+shares[i]
		}
		for i, priority := range priorities {
			if off := shares[i]*sum - workers*priority; off > sum || off < -sum {
				return false
			}
		}
		return total == workers
	}
}

func TestANodeFollowsItsMastersAsTheyComeAndGo(t *testing.T) {
	simulate(t, 1, func(t *testing.T, p *simulatedPool) {
		p.addMaster(runconfig.Claim{})
		p.settles(t, "the first start", time.Second, are(4))
		second := p.addMaster(runconfig.Claim{Priority: 3})
		p.settles(t, "the second start", time.Second, are(1, 3))
		second.finish()
		p.settles(t, "its end", time.Second, are(4, 0))
		if p.started != 4+3+3 {
			t.Errorf("%d workers were started, so one that could have stayed has not", p.started)
		}
		capped := p.addMaster(runconfig.Claim{Priority: 9, MaxNodeWorkers: 1})
		p.settles(t, "a start with a limit", time.Second, are(3, 0, 1))
		capped.killed.Store(true)
		p.settles(t, "a kill", time.Second, are(4, 0, 0))
		frozen := p.addMaster(runconfig.Claim{})
		p.settles(t, "a further start", time.Second, are(2, 0, 0, 2))
		frozen.frozen.Store(true)
		p.settles(t, "a freeze", 3*time.Second, are(4, 0, 0, 0))
		frozen.frozen.Store(false)
		p.settles(t, "a thaw", time.Second, are(2, 0, 0, 2))
	})
}

func TestRunsBeyondTheWorkersWaitTheirTurn(t *testing.T) {
	simulate(t, 1, func(t *testing.T, p *simulatedPool) {
		for range 6 {
			p.addMaster(runconfig.Claim{})
			time.Sleep(100 * time.Millisecond)
		}
		p.settles(t, "six starts", time.Second, are(1, 1, 1, 1, 0, 0))
		p.masters[1].finish()
		p.settles(t, "an end", time.Second, are(1, 0, 1, 1, 1, 0))
	})
}

func TestSharesSettleOnALossyNetwork(t *testing.T) {
	simulate(t, 100, func(t *testing.T, p *simulatedPool) {
		p.mutex.Lock()
		p.loss = 0.05
		p.mutex.Unlock()
		priorities := []int{1, 2, 5}
		for _, priority := range priorities {
			p.addMaster(runconfig.Claim{Priority: priority})
		}
		p.settles(t, "three starts", 30*time.Second, follow(priorities, 100*nodeWorkers))
	})
}

func TestALargePoolSettles(t *testing.T) {
	const nodes, masters = 1000, 50
	simulate(t, nodes, func(t *testing.T, p *simulatedPool) {
		var priorities []int
		start := func() {
			priorities = append(priorities, 1+len(priorities)%3)
			p.addMaster(runconfig.Claim{Priority: priorities[len(priorities)-1]})
		}
		for range masters - 1 {
			start()
		}
		p.settles(t, "49 starts at once", 2*time.Second, follow(priorities, nodes*nodeWorkers))
		before := p.started
		start()
		p.settles(t, "the 50th", 2*time.Second, follow(priorities, nodes*nodeWorkers))
		moved, share := p.started-before, p.shares()[masters-1]
		t.Logf("%d workers have moved, for a share of %d", moved, share)
		if moved > nodes*nodeWorkers/5 {
			t.Errorf("%d workers have moved", moved)
		}
		p.masters[0].finish()
		priorities[0] = 0
		p.settles(t, "an end", 2*time.Second, follow(priorities, nodes*nodeWorkers))
		p.masters[1].killed.Store(true)
		priorities[1] = 0
		p.settles(t, "a kill", 2*time.Second, follow(priorities, nodes*nodeWorkers))
	})
}

func TestNoHostsTrafficGrowsWithTheSquareOfThePool(t *testing.T) {
	busiest := func(nodes, masters int) (bytes int64) {
		simulate(t, nodes, func(_ *testing.T, p *simulatedPool) {
			for range masters {
				p.addMaster(runconfig.Claim{})
			}
			time.Sleep(5 * time.Second)
			bytes = p.busiest()
		})
		t.Logf("%d nodes, %d masters: %d bytes in 5 s", nodes, masters, bytes)
		return bytes
	}
	// The pool grows fivefold, and the square would be 25.
	for _, masters := range [][2]int{{1, 1}, {10, 50}} {
		if small, large := busiest(200, masters[0]), busiest(1000, masters[1]); large > 10*small {
			t.Errorf("the busiest host goes from %d bytes to %d", small, large)
		}
	}
}

func TestASilentMasterKeepsTheWorkersThatNoOtherWants(t *testing.T) {
	simulate(t, 1, func(t *testing.T, p *simulatedPool) {
		capped := p.addMaster(runconfig.Claim{MaxNodeWorkers: 2})
		p.settles(t, "the start", time.Second, are(2))
		capped.frozen.Store(true)
		time.Sleep(4 * time.Second)
		capped.frozen.Store(false)
		p.settles(t, "a thaw", 0, are(2))
		if p.started != 2 {
			t.Errorf("%d workers were started", p.started)
		}
	})
}
