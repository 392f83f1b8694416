package bench

import (
	"io"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/magpie-sat/magpie/internal/tools/report"
)

// WriteCactus writes the cactus plot as SVG.
func (p *Plan) WriteCactus(w io.Writer, rows []Row) error {
	svg, err := p.cactus(rows).SVG()
	if err == nil {
		_, err = w.Write(svg)
	}
	return err
}

func (p *Plan) cactus(rows []Row) report.Plot {
	plot := report.Plot{
		Title: "Solved within a time",
		X:     report.Axis{Label: "formulas solved", Whole: true},
		Y:     report.Axis{Label: "seconds for each", Log: true},
	}
	if p.repeats() > 1 {
		plot.X.Label = "runs solved"
	}
	for _, c := range p.Contenders {
		var times []float64
		for _, row := range rows {
			for _, run := range row.RunsOf(c.Name) {
				if run.Status == Solved {
					times = append(times, p.Charge(run))
				}
			}
		}
		slices.Sort(times)
		series := report.Series{Name: c.Name, Dashed: c.simulated}
		for i, t := range times {
			series.Points = append(series.Points, report.Point{X: float64(i + 1), Y: t})
		}
		if c.simulated {
			plot.Y.Label = "seconds for each (dashed: simulated)"
		}
		plot.Series = append(plot.Series, series)
	}
	return plot
}

// scatters plots the times of the other contenders against those of the baseline. Measured and
// simulated contenders get separate plots.
func (p *Plan) scatters(rows []Row) (plots []report.Plot) {
	base := p.Contenders[p.baseline()]
	for _, simulated := range []bool{false, true} {
		plot := report.Plot{
			Title: "Against " + base.Name, Diagonal: true,
			X: report.Axis{Label: clock(base.simulated) + " seconds of the baseline", Log: true},
			Y: report.Axis{Label: clock(simulated) + " seconds", Log: true},
		}
		for _, c := range p.Contenders {
			if c.Name == base.Name || c.simulated != simulated {
				continue
			}
			series := report.Series{Name: c.Name, Style: report.Dots}
			for _, row := range rows {
				series.Points = append(series.Points, report.Point{X: p.meanTime(row, base), Y: p.meanTime(row, c)})
			}
			plot.Series = append(plot.Series, series)
		}
		if plot.Series != nil {
			plots = append(plots, plot)
		}
	}
	return plots
}

func (p *Plan) meanTime(row Row, c Contender) float64 {
	var times []float64
	for _, run := range row.RunsOf(c.Name) {
		times = append(times, p.Charge(run))
	}
	return stat.Mean(times, nil)
}

func clock(simulated bool) string {
	if simulated {
		return "simulated"
	}
	return "measured"
}
