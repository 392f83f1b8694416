package main

import (
	"fmt"

	"github.com/magpie-sat/magpie"
)

func (d design) scatterSetups(c clock) []setup {
	setups := []setup{loneCDCL(c)}
	for _, strategy := range []magpie.Strategy{magpie.StrategyPortfolio, magpie.StrategyPartition, magpie.StrategySafe, magpie.StrategyRepeated} {
		setups = append(setups, cdcl(strategy, d.parallel(c), c))
	}
	return setups
}

func (p *page) scattering(d design, s study) {
	p.say("### Strategies under scattering")
	p.say(fmt.Sprintf("All runs use `--engine cdcl --no-share --scatter-time %s`; their scattering searched for up to 300 s. `portfolio` stands for their\n"+
		"simple distribution. With fewer than four workers, `safe` is\n"+
		"`portfolio` and `repeated` is `partition`, so findings about those two are set against simulated runs only.", d.scatterTime))
	var each []study
	for _, row := range s.rows {
		each = append(each, s.only(row))
	}
	faster := func(a, b magpie.Strategy) func(study, clock) (string, verdict) {
		return func(s study, c clock) (string, verdict) {
			n := d.parallel(c)
			first, second := s.time(cdcl(a, n, c)), s.time(cdcl(b, n, c))
			return fmt.Sprintf("with %s, `%s` takes %s s and `%s` %s s", workers(n), a, figure(first), b, figure(second)), below(first, second)
		}
	}
	p.finding("plain partitioning by scattering was slower on average than simple distribution, on the three formulas of their main table.",
		each, clocks, faster(magpie.StrategyPortfolio, magpie.StrategyPartition))
	p.finding("under scattering, repeated partitioning was faster on average than safe partitioning, though an ideal partitioning favours\n"+
		"safe on unsatisfiable formulas. Parts vary widely in hardness, and several scatterings give more chances of easy ones.",
		each, []clock{simulated}, faster(magpie.StrategyRepeated, magpie.StrategySafe))
	p.finding("in theory a bad partitioning makes many solvers slower than one on an unsatisfiable formula. In practice safe and repeated\n"+
		"partitioning avoid that.", each, []clock{simulated}, func(s study, c clock) (string, verdict) {
		lone, safe, repeated := s.time(loneCDCL(c)), s.time(cdcl(magpie.StrategySafe, d.manyWorkers, c)), s.time(cdcl(magpie.StrategyRepeated, d.manyWorkers, c))
		return fmt.Sprintf("one worker takes %s s; with %d, `safe` takes %s s and `repeated` %s s", figure(lone), d.manyWorkers, figure(safe), figure(repeated)),
			all(below(safe, lone), below(repeated, lone))
	})
	for _, c := range clocks {
		setups := d.scatterSetups(c)
		header := []string{"Formula", "One worker"}
		for _, of := range setups[1:] {
			header = append(header, fmt.Sprintf("`%s`, %d", of.strategy, of.workers))
		}
		p.table(fmt.Sprintf("Mean seconds by strategy and workers, **%s**:", c), header, s.timeRows(setups))
	}
}
