package bench

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/magpie-sat/magpie/internal/tools/report"
)

// family is the configurations that differ only in their number of workers, fewest first.
type family []Contender

func (p *Plan) families(simulated bool) (families []family) {
	for _, c := range p.Contenders {
		if !c.magpie || c.simulated != simulated {
			continue
		}
		if i := slices.IndexFunc(families, func(f family) bool { return f[0].family == c.family }); i >= 0 {
			families[i] = append(families[i], c)
		} else {
			families = append(families, family{c})
		}
	}
	for _, f := range families {
		slices.SortStableFunc(f, func(a, b Contender) int { return cmp.Compare(a.workers, b.workers) })
	}
	return families
}

// figure is a number that describes a member of a family, or NaN if there is none.
type figure func(family, Contender) float64

// scaling plots a figure against the workers. Measured and simulated runs never share a plot.
func (p *Plan) scaling(title string, y report.Axis, value figure) (plots []report.Plot) {
	for _, simulated := range []bool{false, true} {
		plot := report.Plot{Title: title + ", " + clock(simulated), X: report.Axis{Label: clock(simulated) + " workers", Log: true}, Y: y}
		if !simulated {
			plot.X.Label = "workers"
		}
		for _, f := range p.families(simulated) {
			series := report.Series{Name: f[0].family, Dashed: simulated}
			for _, c := range f {
				if v := value(f, c); !math.IsNaN(v) {
					series.Points = append(series.Points, report.Point{X: float64(c.workers), Y: v})
					plot.X.Ticks = append(plot.X.Ticks, float64(c.workers))
				}
			}
			if series.Points != nil {
				plot.Series = append(plot.Series, series)
			}
		}
		if plot.Series != nil {
			slices.Sort(plot.X.Ticks)
			plot.X.Ticks = slices.Compact(plot.X.Ticks)
			plots = append(plots, plot)
		}
	}
	return plots
}

// speedUp compares each member of a family with the one that has the fewest workers. It counts
// only the formulas that the family solved in every run.
func (p *Plan) speedUp(rows []Row) figure {
	return func(f family, c Contender) float64 {
		var ratios []float64
		for _, row := range rows {
			if f.solved(row) {
				ratios = append(ratios, p.meanTime(row, f[0])/p.meanTime(row, c))
			}
		}
		if len(f) == 1 || ratios == nil {
			return math.NaN()
		}
		return stat.GeometricMean(ratios, nil)
	}
}

func (f family) solved(row Row) bool {
	return !slices.ContainsFunc(row.Runs, func(run Run) bool {
		return run.Status != Solved && slices.ContainsFunc(f, func(c Contender) bool { return c.Name == run.Contender })
	})
}

// meanTraffic averages a part of the traffic, over the formulas that the family solved in every run.
func meanTraffic(rows []Row, part func(Traffic) float64) figure {
	return func(f family, c Contender) float64 {
		var values []float64
		for _, row := range rows {
			for _, run := range row.RunsOf(c.Name) {
				if run.Traffic != nil && f.solved(row) {
					values = append(values, part(*run.Traffic))
				}
			}
		}
		return stat.Mean(values, nil) // This is NaN if there are no values.
	}
}
