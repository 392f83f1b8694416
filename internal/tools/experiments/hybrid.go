package main

import (
	"fmt"

	"github.com/magpie-sat/magpie"
)

func (d design) hybridSetups(c clock) []setup {
	setups := []setup{loneCDCL(c)}
	for _, engine := range []magpie.Engine{magpie.EngineDPLL, magpie.EngineHybrid} {
		for _, strategy := range balancers {
			setups = append(setups, setup{strategy, engine, d.parallel(c), c})
		}
	}
	return setups
}

// best is the engine's time under the better of master and steal.
func (s study) best(engine magpie.Engine, workers int, c clock) float64 {
	return min(s.time(setup{magpie.StrategyMaster, engine, workers, c}), s.time(setup{magpie.StrategySteal, engine, workers, c}))
}

func (p *page) hybrid(d design, paper, hard study) {
	studies := []study{paper, hard}
	p.say("### The hybrid")
	p.say("Theirs went over from DPLL to CDCL after a fixed number of branchings. Magpie's adapts the length of its cubes, and its workers\n" +
		"keep and share what they learn. The findings take each parallel engine under the better of `master` and `steal`.")
	p.finding("the hybrid is slower than sequential CDCL, since a part of a formula need not be easier for CDCL than the whole.", studies, clocks,
		func(s study, c clock) (string, verdict) {
			hybrid, lone := s.best(magpie.EngineHybrid, d.parallel(c), c), s.time(loneCDCL(c))
			return fmt.Sprintf("`hybrid` with %s takes %s s, and `cdcl` with one %s s", workers(d.parallel(c)), figure(hybrid), figure(lone)),
				below(lone, hybrid)
		})
	p.finding("the hybrid is also slower than parallel DPLL.", studies, clocks, func(s study, c clock) (string, verdict) {
		hybrid, plain := s.best(magpie.EngineHybrid, d.parallel(c), c), s.best(magpie.EngineDPLL, d.parallel(c), c)
		return fmt.Sprintf("with %s, `hybrid` takes %s s and `dpll` %s s", workers(d.parallel(c)), figure(hybrid), figure(plain)), below(plain, hybrid)
	})
	for _, c := range clocks {
		setups := d.hybridSetups(c)
		header := []string{"Formula", "`cdcl`, 1"}
		for _, of := range setups[1:] {
			header = append(header, fmt.Sprintf("`%s`, `%s`, %d", of.engine, of.strategy, of.workers))
		}
		p.table(fmt.Sprintf("Seconds by engine, strategy and workers, **%s**:", c), header, append(paper.timeRows(setups), hard.timeRows(setups)...))
	}
}

func (s study) timeRows(setups []setup) (rows [][]string) {
	for _, row := range s.rows {
		cells := []string{label(row)}
		for _, of := range setups {
			cells = append(cells, figure(s.only(row).time(of)))
		}
		rows = append(rows, cells)
	}
	return rows
}
