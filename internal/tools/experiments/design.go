package main

import (
	"time"

	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// design fixes the size of the experiments.
type design struct {
	command                 string   // that makes the page
	paper                   []string // the names of the SATLIB formulas
	hard, mixed, randomized []gen.Family
	simulated               []int // numbers of workers, ascending from 1
	manyWorkers             int   // simulated workers of the hybrid and of scattering
	seeds, scatterSeeds     int
	samples                 int // seeds of a run-time distribution
	scatterTime             time.Duration
}

const (
	realWorkers = 2
	limit       = 10 * time.Second
)

func random(vars, clauses int, seed uint64) gen.Family {
	return gen.Random{Vars: vars, Clauses: clauses, K: 3, Seed: seed}
}

// fullDesign is sized for four to five minutes on two cores.
func fullDesign() design {
	return design{
		command: "make experiments PAPER=DIR",
		paper: []string{
			"uuf50-01", "uf50-01", "uuf50-02", "uf75-01", "ais6", "ais8", "anomaly", "medium",
			"flat50-1", "flat75-4", "flat75-8", "ii8a1", "par8-1-c", "par8-4-",
		},
		hard:       []gen.Family{random(300, 1290, 1), random(325, 1420, 2)},
		mixed:      []gen.Family{random(210, 930, 1), gen.Miter{Bits: 7}},
		randomized: []gen.Family{random(230, 981, 3), random(185, 830, 2), gen.Miter{Bits: 6}},
		simulated:  []int{1, 4, 16, 48}, manyWorkers: 16,
		seeds: 2, scatterSeeds: 4, samples: 30,
		scatterTime: 10 * time.Millisecond,
	}
}

func tinyDesign() design {
	return design{
		command:    "go run ./internal/tools/experiments -tiny -paper DIR",
		paper:      []string{"uuf50-01"},
		hard:       []gen.Family{random(60, 300, 1)},
		mixed:      []gen.Family{gen.Miter{Bits: 3}},
		randomized: []gen.Family{random(60, 200, 1), random(60, 400, 1)},
		simulated:  []int{1, 4}, manyWorkers: 4,
		seeds: 1, scatterSeeds: 1, samples: 3,
		scatterTime: time.Millisecond,
	}
}
