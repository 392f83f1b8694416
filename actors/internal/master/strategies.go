package master

import (
	"fmt"

	"github.com/magpie-sat/magpie/internal/runconfig"
)

type traits = runconfig.Traits

// strategies is the one table of all strategies, in the order in which users see them. The API,
// the flag and the tests take their lists from it. A number goes between hosts, so it never
// changes and is never used again. docs/strategies.md describes the strategies.
var strategies = []struct {
	name    string
	number  uint32
	newPlan planFactory
	traits  traits
}{
	{"auto", 6, newAutoPlan, traits{Steals: true, Mixes: true, Overlaps: true}},
	{"portfolio", 0, newPortfolioPlan, traits{Overlaps: true, Undivided: true}},
	{"master", 1, newQueuePlan, traits{Queues: true}},
	{"steal", 2, newStealPlan, traits{Steals: true}},
	{"partition", 3, scatterBy(partitionLayout), traits{}},
	{"safe", 4, scatterBy(safeLayout), traits{Overlaps: true}},
	{"repeated", 5, scatterBy(repeatedLayout), traits{}},
}

// Strategies returns what other packages need to know of each strategy.
func Strategies() (list runconfig.Strategies) {
	for _, s := range strategies {
		list = append(list, runconfig.Strategy{Name: s.name, Number: s.number, Traits: s.traits})
	}
	return list
}

func planOf(strategy runconfig.Strategy) planFactory {
	for _, s := range strategies {
		if s.name == strategy.Name {
			return s.newPlan
		}
	}
	panic(fmt.Sprintf("there is no strategy %q", strategy.Name))
}
