package main

import (
	"fmt"

	"github.com/magpie-sat/magpie"
)

// clock tells where a run's times come from.
type clock string

const (
	measured  clock = "measured"
	simulated clock = "simulated"
)

var clocks = []clock{measured, simulated}

// setup is a way to run Magpie.
type setup struct {
	strategy magpie.Strategy
	engine   magpie.Engine
	workers  int
	clock    clock
}

func (s setup) flags() string {
	flags := fmt.Sprintf("--strategy %s --engine %s -j %d", s.strategy, s.engine, s.workers)
	if s.clock == simulated {
		flags += " --simulate"
	}
	return flags
}

func dpll(strategy magpie.Strategy, workers int, c clock) setup {
	return setup{strategy, magpie.EngineDPLL, workers, c}
}

func cdcl(strategy magpie.Strategy, workers int, c clock) setup {
	return setup{strategy, magpie.EngineCDCL, workers, c}
}

func loneCDCL(c clock) setup { return cdcl(magpie.StrategyPortfolio, 1, c) }

// workerCounts gives the numbers of workers over which master and steal are followed.
func (d design) workerCounts(c clock) []int {
	if c == simulated {
		return d.simulated
	}
	return []int{1, realWorkers}
}

// parallel is the number of workers at which engines and scatterings are compared.
func (d design) parallel(c clock) int {
	if c == simulated {
		return d.manyWorkers
	}
	return realWorkers
}

func onBothClocks(setups func(clock) []setup) []setup {
	return append(setups(measured), setups(simulated)...)
}
