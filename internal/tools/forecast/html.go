package forecast

import (
	"fmt"
	"io"
	"slices"

	"github.com/magpie-sat/magpie/internal/tools/report"
)

// leastPlotted is the number of workers that the plots reach at least, so that a forecast for
// few workers still shows a curve.
const leastPlotted = 16

// WriteHTML writes the forecast as a page with plots. The source names the sample.
func (f *Forecast) WriteHTML(w io.Writer, source string) error {
	table := report.Table{Header: columns}
	for _, row := range f.rows {
		table.Rows = append(table.Rows, row.cells())
	}
	curves := New(f.sample, f.assumed, plottedWorkers(slices.Max(f.workers)))
	return report.Page{
		Title: "Forecast from " + source,
		Text:  append(f.notes(), f.advice()),
		Sections: []report.Section{{
			Heading: "Expected time against workers",
			Text: []string{"Partitioning is ideal if each of k parts is k times easier than the formula, and void if each is as hard. " +
				"The points are at square numbers of workers, which safe and repeated divide evenly. Equal curves hide each other."},
			Plots: []report.Plot{curves.expectedPlot(ideal), curves.expectedPlot(void)},
		}, {
			Heading: "Distribution of run times",
			Plots:   []report.Plot{f.distributionPlot()},
		}, {
			Heading: "Figures",
			Text:    []string{"The model is that of Hyvärinen, Junttila and Niemelä. Its workers share no clauses, and splitting takes no time."},
			Tables:  []report.Table{table},
		}},
	}.Write(w)
}

// plottedWorkers gives squares up to the first that reaches most, about evenly spaced on a logarithmic axis.
func plottedWorkers(most int) []int {
	most = max(most, leastPlotted)
	last := safe.layout(most-1).parts + 1
	var squares []int
	for root := 1; root < last; root += max(1, root/3) {
		squares = append(squares, root*root)
	}
	return append(squares, last*last)
}

func (f *Forecast) expectedPlot(p Partitioning) report.Plot {
	plot := report.Plot{
		Title: fmt.Sprintf("With %s partitioning", p),
		X:     report.Axis{Label: "workers", Log: true, Whole: true},
		Y:     report.Axis{Label: f.label("expected seconds"), Log: true},
	}
	curve := func(s Strategy, p Partitioning) report.Series {
		series := report.Series{Name: string(s), Dashed: s == repeated} // Its curve often covers that of safe.
		for _, n := range f.workers {
			series.Points = append(series.Points, report.Point{X: float64(n), Y: float64(f.expected(n, s, p))})
		}
		return series
	}
	plot.Series = append(plot.Series, curve(portfolio, none))
	for _, s := range splitting {
		plot.Series = append(plot.Series, curve(s, p))
	}
	return plot
}

func (f *Forecast) distributionPlot() report.Plot {
	plot := report.Plot{
		Title: "The sample, and portfolios of it",
		X:     report.Axis{Label: f.label("seconds"), Log: true},
		Y:     report.Axis{Label: "share of runs that have ended"},
	}
	for _, n := range slices.Compact([]int{1, slices.Min(f.workers), slices.Max(f.workers)}) {
		series := report.Series{Name: fmt.Sprintf("%d workers", n), Style: report.Steps}
		if n == 1 {
			series.Name = "1 worker"
		}
		series.Points = append(series.Points, report.Point{X: float64(f.sample.shortest())})
		for _, step := range f.sample.steps {
			series.Points = append(series.Points, report.Point{X: float64(step.time), Y: step.ended.anyOf(n).yes})
		}
		plot.Series = append(plot.Series, series)
	}
	return plot
}

// label marks lower bounds in the plot itself, since a plot may be copied without the notes
// on its page.
func (f *Forecast) label(times string) string {
	if f.sample.censored > 0 {
		return times + " (lower bounds)"
	}
	return times
}
