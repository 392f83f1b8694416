package shares

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/cluster/internal/membership"
	"github.com/magpie-sat/magpie/messages"
)

func claim(priority uint32, master messages.RunID) messages.Claim {
	return messages.Claim{Master: master, Since: int64(master), Priority: priority, Most: Unlimited}
}

func pool(capacities ...messages.Capacity) (nodes []membership.Lender) {
	for i, c := range capacities {
		nodes = append(nodes, membership.Lender{Address: fmt.Sprint("node", i), Capacity: c})
	}
	return nodes
}

func TestWorkersGoByPriority(t *testing.T) {
	capped := claim(100, 3)
	capped.Most = 2
	for name, test := range map[string]struct {
		workers int
		claims  []messages.Claim
		want    []int
	}{
		"in proportion":              {4, []messages.Claim{claim(1, 1), claim(3, 2)}, []int{1, 3}},
		"one for each first":         {4, []messages.Claim{claim(1, 1), claim(1000, 2)}, []int{1, 3}},
		"a limit frees the rest":     {10, []messages.Claim{claim(1, 1), claim(3, 2), capped}, []int{2, 6, 2}},
		"too few: priority then age": {2, []messages.Claim{claim(1, 2), claim(1, 1), claim(2, 3)}, []int{0, 1, 1}},
	} {
		if got := Apportion(test.workers, test.claims); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}

func TestAPlacementIsExactAndSplitsFewNodes(t *testing.T) {
	for seed := range uint64(300) {
		random, total := rand.New(rand.NewPCG(seed, 0)), 0
		capacities := make([]messages.Capacity, 1+random.IntN(30))
		for i := range capacities {
			capacities[i].Workers = 1 + random.Uint32N(8)
			total += int(capacities[i].Workers)
		}
		claims := make([]messages.Claim, 1+random.IntN(8))
		for i := range claims {
			claims[i] = claim(1+random.Uint32N(5), messages.RunID(random.Uint64()))
			if random.IntN(3) == 0 {
				claims[i].Most = random.Uint32N(20)
			}
		}
		nodes, due, loads, used := pool(capacities...), Apportion(total, claims), 0, Placement{}
		for run, placement := range Place(nodes, claims) {
			if placement.Workers() != due[run] {
				t.Fatalf("seed %d: run %d has %v, and is due %d", seed, run, placement, due[run])
			}
			for address, workers := range placement {
				used[address] += workers
			}
			loads += len(placement)
		}
		if loads >= len(nodes)+len(claims) || slices.ContainsFunc(nodes, func(n membership.Lender) bool { return used[n.Address] > int(n.Workers) }) {
			t.Fatalf("seed %d: %d formulas are loaded, and the nodes %v give %v", seed, loads, nodes, used)
		}
	}
}

func TestALargeRunGetsTheNodesThatItFitsOn(t *testing.T) {
	small, big := messages.Capacity{Workers: 4, Memory: 1000}, messages.Capacity{Workers: 4, Memory: 20_000}
	for master := range messages.RunID(20) {
		large, huge := claim(1, 100+master), claim(9, 200+master)
		large.Footprint, huge.Footprint = messages.Footprint{Formula: 1000, First: 5000, Further: 5000}, messages.Footprint{Formula: 30_000}
		got := Place(pool(small, big, small), []messages.Claim{claim(1, master), large, huge})
		if got[0].Workers() != 9 || got[1]["node1"] != 3 || len(got[1]) != 1 || len(got[2]) != 0 {
			t.Fatalf("got %v", got)
		}
	}
}

func TestANodeThatHasDeclinedGoesToAnotherRun(t *testing.T) {
	declined := claim(9, 1)
	declined.Declined = []uint64{Key("node0")}
	got := Place(pool(messages.Capacity{Workers: 4}, messages.Capacity{Workers: 4}), []messages.Claim{declined, claim(1, 2)})
	if got[0]["node1"] != 4 || got[1]["node0"] != 4 {
		t.Errorf("got %v", got)
	}
}

func TestPriorityDecidesWhoGetsScarceMemory(t *testing.T) {
	node := pool(messages.Capacity{Workers: 4, Memory: 1000})
	sized := func(priority uint32, master messages.RunID, bytes int64) messages.Claim {
		c := claim(priority, master)
		c.Footprint = messages.Footprint{First: bytes, Further: bytes}
		return c
	}
	for master := range messages.RunID(20) {
		for name, test := range map[string]struct {
			low, high int64
			want      [2]int
		}{
			"two large runs":                  {600, 600, [2]int{0, 1}},
			"a small run beside a large one":  {850, 1, [2]int{1, 1}},
			"a small run before a larger one": {950, 1, [2]int{0, 4}},
		} {
			got := Place(node, []messages.Claim{sized(1, master, test.low), sized(3, 100+master, test.high)})
			if [2]int{got[0].Workers(), got[1].Workers()} != test.want {
				t.Fatalf("%s: got %v, want %v", name, got, test.want)
			}
		}
	}
}
