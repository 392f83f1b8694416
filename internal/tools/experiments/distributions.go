package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/magpie-sat/magpie/internal/tools/report"
)

// paperSolvers is the number of independent solvers in the paper's example.
const paperSolvers = 8

// expectedLeast is the expected minimum of n draws from the sorted sample.
func expectedLeast(sorted []float64, n int) (expected float64) {
	noneBelow := func(i int) float64 { return math.Pow(1-float64(i)/float64(len(sorted)), float64(n)) }
	for i, t := range sorted {
		expected += t * (noneBelow(i) - noneBelow(i+1))
	}
	return expected
}

func (p *page) distributions(d design, s study) {
	p.say("### Run-time distributions")
	p.say(fmt.Sprintf("One `cdcl` worker solves each formula under %d seeds. The gain is the mean time over the expected time of the fastest of %d\n"+
		"independent runs, computed from the sample.", d.samples, paperSolvers))
	plot := report.Plot{
		Title: "Run-time distributions, measured",
		X:     report.Axis{Label: "seconds", Log: true}, Y: report.Axis{Label: "share of the runs that have ended"},
	}
	var rows [][]string
	var gains []float64
	for _, row := range s.rows {
		times := slices.Sorted(slices.Values(s.times(row, loneCDCL(measured))))
		mean := stat.Mean(times, nil)
		gain := mean / expectedLeast(times, paperSolvers)
		cells := []string{label(row), figure(mean)}
		for _, q := range []float64{0, 0.25, 0.5, 0.75, 1} {
			cells = append(cells, figure(stat.Quantile(q, stat.Empirical, times, nil)))
		}
		rows, gains = append(rows, append(cells, figure(gain))), append(gains, gain)
		plot.Series = append(plot.Series, cumulative(label(row), times))
	}
	most, least := slices.Index(gains, slices.Max(gains)), slices.Index(gains, slices.Min(gains))
	p.finding("the seed alone can move a run time by orders of magnitude. Eight independent solvers were about 20 times as fast as one on a\n"+
		"satisfiable formula, which is more than linear.", []study{s}, []clock{measured}, func(study, clock) (string, verdict) {
		return fmt.Sprintf("the largest gain from %d runs is %s, on %s", paperSolvers, figure(gains[most]), label(s.rows[most])),
			below(paperSolvers, gains[most])
	})
	p.finding("a formula without short runs gains little. On an unsatisfiable one, eight solvers were less than twice as fast.",
		[]study{s}, []clock{measured}, func(study, clock) (string, verdict) {
			return fmt.Sprintf("the smallest gain is %s, on %s", figure(gains[least]), label(s.rows[least])), below(gains[least], 2)
		})
	p.table("Seconds, **measured**:", []string{"Formula", "Mean", "Least", "First quartile", "Median", "Third quartile", "Most", "Gain"}, rows)
	p.plot("distributions", plot)
}

func cumulative(name string, sorted []float64) report.Series {
	series := report.Series{Name: name, Style: report.Steps, Points: []report.Point{{X: sorted[0]}}}
	for i, t := range sorted {
		series.Points = append(series.Points, report.Point{X: t, Y: float64(i+1) / float64(len(sorted))})
	}
	return series
}
