package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/tools/report"
)

var balancers = []magpie.Strategy{magpie.StrategyMaster, magpie.StrategySteal}

func (d design) balanceSetups(c clock) (setups []setup) {
	for _, strategy := range balancers {
		for _, n := range d.workerCounts(c) {
			setups = append(setups, dpll(strategy, n, c))
		}
	}
	return setups
}

// speedUp compares both strategies with the same baseline: one worker under steal, which never
// hands a branch to anyone.
func (s study) speedUp(of setup) float64 {
	return s.time(dpll(magpie.StrategySteal, 1, of.clock)) / s.time(of)
}

func (p *page) balance(d design, paper, hard study) {
	p.say("### Master against steal")
	p.say("All runs use `--engine dpll`. Speed-up is over one worker under `steal`. Waiting is the time without work, summed over the workers.")
	lone := dpll(magpie.StrategySteal, 1, measured)
	p.say(fmt.Sprintf("For scale: with its start, one worker takes a measured %s s on %s, and %s s on %s.\n"+
		"Their sequential solver took from 0.3 to 26 s on the six SATLIB formulas that they tabulate.",
		figure(paper.time(lone)), paper.subject, figure(hard.time(lone)), hard.subject))
	p.balanceFindings(d, []study{paper, hard})
	for _, part := range []struct {
		name string
		study
	}{{"satlib", paper}, {"generated", hard}} {
		p.say("#### On " + part.subject)
		for _, c := range clocks {
			p.balanceTotals(d, part.study, c)
			p.balanceByFormula(d, part.study, c)
		}
		p.plot(part.name+"-speed-up", d.ladderPlot("Speed-up on "+part.subject, report.Axis{Label: "times as fast"}, part.speedUp))
		p.plot(part.name+"-waiting", d.ladderPlot("Waiting time on "+part.subject, report.Axis{Label: "simulated seconds"}, part.wait))
		p.plot(part.name+"-bytes", d.ladderPlot("Bytes on "+part.subject, report.Axis{Label: "bytes sent by the workers", Log: true}, part.bytes))
	}
}

func (p *page) balanceFindings(d design, studies []study) {
	most := func(c clock) int { return slices.Max(d.workerCounts(c)) }
	few, many := d.simulated[1], most(simulated)
	before := d.simulated[len(d.simulated)-2]
	onlySimulated := []clock{simulated}

	p.finding("both schemes beat sequential DPLL, by a factor that depends much on the formula.", studies, clocks,
		func(s study, c clock) (string, verdict) {
			master, steal := s.speedUp(dpll(magpie.StrategyMaster, most(c), c)), s.speedUp(dpll(magpie.StrategySteal, most(c), c))
			return fmt.Sprintf("with %s, the speed-up is %s for `master` and %s for `steal`", workers(most(c)), figure(master), figure(steal)),
				all(below(1, master), below(1, steal))
		})
	p.finding("with few cores, stealing is faster than the master.", studies, clocks, func(s study, c clock) (string, verdict) {
		n := d.workerCounts(c)[1]
		steal, master := s.time(dpll(magpie.StrategySteal, n, c)), s.time(dpll(magpie.StrategyMaster, n, c))
		return fmt.Sprintf("with %s, `steal` takes %s s and `master` %s s", workers(n), figure(steal), figure(master)), below(steal, master)
	})
	for _, claim := range []struct {
		strategy magpie.Strategy
		theirs   string
	}{
		{magpie.StrategyMaster, "on random formulas the master's speed-up falls beyond about 32 cores, when it can no longer serve all workers."},
		{magpie.StrategySteal, "past some number of cores stealing gains little more, because the first split of the tree is uneven."},
	} {
		p.finding(claim.theirs, studies, onlySimulated, func(s study, c clock) (string, verdict) {
			from, to := s.speedUp(dpll(claim.strategy, before, c)), s.speedUp(dpll(claim.strategy, many, c))
			v := below(to, from)
			if claim.strategy == magpie.StrategySteal {
				v = holds(v != differs)
			}
			return fmt.Sprintf("the speed-up of `%s` goes from %s with %s to %s with %d", claim.strategy, figure(from), workers(before), figure(to), many), v
		})
	}
	p.finding("waiting time rises with the cores under the master, and does not under stealing.", studies, onlySimulated,
		func(s study, c clock) (string, verdict) {
			wait := func(strategy magpie.Strategy, n int) float64 { return s.wait(dpll(strategy, n, c)) }
			m0, m1, s0, s1 := wait(magpie.StrategyMaster, few), wait(magpie.StrategyMaster, many), wait(magpie.StrategySteal, few), wait(magpie.StrategySteal, many)
			return fmt.Sprintf("from %d to %d workers it goes from %s s to %s s under `master`, and from %s s to %s s under `steal`",
				few, many, figure(m0), figure(m1), figure(s0), figure(s1)), all(below(m0, m1), holds(below(s0, s1) != agrees))
		})
	p.finding("stealing transfers much less data than the master's scheme.", studies, clocks, func(s study, c clock) (string, verdict) {
		steal, master := s.bytes(dpll(magpie.StrategySteal, most(c), c)), s.bytes(dpll(magpie.StrategyMaster, most(c), c))
		return fmt.Sprintf("%s send %.0f bytes under `steal` and %.0f under `master`", workers(most(c)), steal, master), below(steal, master)
	})
}

func (p *page) balanceTotals(d design, s study, c clock) {
	var rows [][]string
	for _, of := range d.balanceSetups(c) {
		rows = append(rows, []string{
			"`" + string(of.strategy) + "`", strconv.Itoa(of.workers), figure(s.time(of)), figure(s.speedUp(of)),
			figure(s.wait(of)), figure(s.bytes(of)), figure(s.masterBytes(of)),
		})
	}
	p.table(fmt.Sprintf("All formulas together, **%s**:", c),
		[]string{"Strategy", "Workers", "Seconds", "Speed-up", "Waiting, s", "Bytes from workers", "Bytes through the master"}, rows)
}

func (p *page) balanceByFormula(d design, s study, c clock) {
	setups := slices.DeleteFunc(d.balanceSetups(c), func(of setup) bool { return of.workers == 1 })
	header := []string{"Formula", "One worker, s"}
	for _, of := range setups {
		header = append(header, fmt.Sprintf("`%s`, %d", of.strategy, of.workers))
	}
	var rows [][]string
	for _, row := range s.rows {
		one := s.only(row)
		cells := []string{one.subject, figure(one.time(dpll(magpie.StrategySteal, 1, c)))}
		for _, of := range setups {
			cells = append(cells, figure(one.speedUp(of)))
		}
		rows = append(rows, cells)
	}
	p.table(fmt.Sprintf("Speed-up by strategy and workers, **%s**:", c), header, rows)
}

func (d design) ladderPlot(title string, y report.Axis, value func(setup) float64) report.Plot {
	plot := report.Plot{Title: title + ", simulated", X: report.Axis{Label: "simulated workers", Log: true}, Y: y}
	for _, n := range d.simulated {
		plot.X.Ticks = append(plot.X.Ticks, float64(n))
	}
	for _, strategy := range balancers {
		series := report.Series{Name: string(strategy), Dashed: true}
		for _, n := range d.simulated {
			series.Points = append(series.Points, report.Point{X: float64(n), Y: value(dpll(strategy, n, simulated))})
		}
		plot.Series = append(plot.Series, series)
	}
	return plot
}
