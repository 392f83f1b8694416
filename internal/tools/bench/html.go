package bench

import (
	"io"
	"slices"
	"strings"

	"github.com/magpie-sat/magpie/internal/tools/report"
)

// WriteHTML writes the whole report as one page. There must be a row.
func (p *Plan) WriteHTML(w io.Writer, rows []Row) error {
	grid, notes := p.summary(rows)
	notes = append(notes, "Ratios are of geometric means, to "+p.Contenders[p.baseline()].Name+"; below 1 is faster.")
	page := report.Page{Title: "Magpie benchmark", Text: []string{"Run on " + strings.Join(Machines(rows), "; and on ") + "."}}
	if warning := p.Oversubscription(); warning != "" {
		page.Text = append(page.Text, "Warning: "+warning+".")
	}
	if Verdict(rows) != nil {
		page.Text = append(page.Text, "Warning: some answers failed the checks. They are listed under Formulas.")
	}
	page.Sections = []report.Section{
		{Heading: "Summary", Text: notes, Tables: []report.Table{{Header: grid[0], Rows: grid[1:]}}},
		plotted("Cactus", "Each contender's solved runs, from the fastest to the slowest. Lower and further right is better.",
			[]report.Plot{p.cactus(rows)}, ""),
		plotted("Scatter", "A mark for each formula. Below the diagonal is faster than the baseline. An unsolved run counts as twice the limit.",
			p.scatters(rows), "This needs two contenders."),
	}
	page.Sections = slices.Concat(page.Sections, p.scalingSections(rows), []report.Section{p.lossSection(rows), p.formulaSection(rows)})
	return page.Write(w)
}

func (p *Plan) scalingSections(rows []Row) []report.Section {
	const (
		scope    = " A line covers the formulas that all its runs solved."
		unsolved = "This needs a formula that a configuration of Magpie always solved."
	)
	return []report.Section{
		plotted("Speed-up", "The time with a line's fewest workers over the time with more, as a geometric mean."+scope,
			p.scaling("Speed-up", report.Axis{Label: "times as fast"}, p.speedUp(rows)),
			"This needs a formula that was always solved with several numbers of workers, as from -j 1,2."),
		plotted("Waiting time", "The time without work, summed over the workers, as a mean over the runs."+scope,
			p.scaling("Waiting time", report.Axis{Label: "seconds"},
				meanTraffic(rows, func(t Traffic) float64 { return t.Wait.Seconds() })), unsolved),
		plotted("Bytes", "The encoded size of the messages, as a mean over the runs. Zero is drawn on the lower edge."+scope,
			slices.Concat(
				p.scaling("Sent by the workers", report.Axis{Label: "bytes", Log: true},
					meanTraffic(rows, func(t Traffic) float64 { return float64(t.Bytes) })),
				p.scaling("Through the master", report.Axis{Label: "bytes", Log: true},
					meanTraffic(rows, func(t Traffic) float64 { return float64(t.MasterBytes) })),
			), unsolved),
	}
}

// plotted returns the text that explains the plots, or that says why there are none.
func plotted(heading, text string, plots []report.Plot, lack string) report.Section {
	if len(plots) == 0 {
		text = lack
	}
	return report.Section{Heading: heading, Text: []string{text}, Plots: plots}
}

func (p *Plan) formulaSection(rows []Row) report.Section {
	table := report.Table{Header: p.header()}
	text := []string{"Mean seconds, or the worst outcome and how many runs had it."}
	for _, row := range rows {
		table.Rows = append(table.Rows, p.cells(row))
		text = append(text, row.notes()...)
	}
	return report.Section{Heading: "Formulas", Text: text, Tables: []report.Table{table}}
}
