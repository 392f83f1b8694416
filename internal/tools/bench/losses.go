package bench

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/magpie-sat/magpie/internal/tools/report"
)

// timeUse is a kind of use that a run makes of its workers' time.
type timeUse int

const (
	useful      timeUse = iota // as much as the fewest workers need in all
	serialStart                // more time on the start than they need
	repeatedSimplification
	repeatedSearch // more conflicts, at their cost for each
	importing      // taking clauses in, and what each conflict costs more
	waiting
	timeUses
)

var lossHeader = []string{"formula", "speed-up", "useful", "start", "simplifying", "search", "imports", "waiting"}

const (
	lossText = "Each line divides the time of all workers. Useful is what the fewest workers need; the rest is what further ones add."
	lossLack = "This needs a formula that was always solved with several numbers of workers, as from -j 1,2."
)

// coreSeconds are the means of a contender's runs on one formula, summed over its workers.
type coreSeconds struct {
	total, searching, simplifying, importing, waiting float64
	conflicts                                         float64
}

func (c coreSeconds) start() float64 {
	return c.total - c.searching - c.simplifying - c.importing - c.waiting
}

// meanWork reports false unless all the runs were solved, and have their figures.
func meanWork(runs []Run) (mean coreSeconds, ok bool) {
	n := float64(len(runs))
	for _, run := range runs {
		w := run.Work
		if run.Status != Solved || w == nil {
			return mean, false
		}
		mean.total += run.Time.Seconds() * float64(w.Workers) / n
		mean.searching += w.Searching.Seconds() / n
		mean.simplifying += w.Simplifying.Seconds() / n
		mean.importing += w.Importing.Seconds() / n
		mean.waiting += w.Waiting.Seconds() / n
		mean.conflicts += float64(w.Conflicts) / n
	}
	return mean, mean.total > 0
}

// divideTime returns the shares of many's time, which add up to 1. A share is negative where
// many workers need less than few.
func divideTime(few, many coreSeconds) (shares [timeUses]float64) {
	atOldCost := many.searching
	if few.conflicts > 0 && few.searching > 0 {
		atOldCost = few.searching * many.conflicts / few.conflicts
	}
	shares = [timeUses]float64{
		useful:                 few.total,
		serialStart:            many.start() - few.start(),
		repeatedSimplification: many.simplifying - few.simplifying,
		repeatedSearch:         atOldCost - few.searching,
		importing:              many.importing - few.importing + many.searching - atOldCost,
		waiting:                many.waiting - few.waiting,
	}
	for use := range shares {
		shares[use] /= many.total
	}
	return shares
}

// lossTable compares a contender with the one of its family that has the fewest workers.
type lossTable struct {
	title string
	lines [][]string // one for each formula, and then the means
}

func (p *Plan) lossTables(rows []Row) (tables []lossTable) {
	for _, f := range slices.Concat(p.families(false), p.families(true)) {
		for _, c := range f[1:] {
			if lines := p.lossLines(rows, f[0], c); lines != nil {
				tables = append(tables, lossTable{c.Name + " against " + f[0].Name, lines})
			}
		}
	}
	return tables
}

func (p *Plan) lossLines(rows []Row, base, c Contender) (lines [][]string) {
	var sum [timeUses]float64
	var sumOfLogs float64
	for _, row := range rows {
		few, fewKnown := meanWork(row.RunsOf(base.Name))
		many, manyKnown := meanWork(row.RunsOf(c.Name))
		if !fewKnown || !manyKnown {
			continue
		}
		shares, speedUp := divideTime(few, many), p.meanTime(row, base)/p.meanTime(row, c)
		lines = append(lines, lossLine(row.Formula.Name, speedUp, shares))
		sumOfLogs += math.Log(speedUp)
		for use, share := range shares {
			sum[use] += share
		}
	}
	if lines == nil {
		return nil
	}
	n := float64(len(lines))
	for use := range sum {
		sum[use] /= n
	}
	return append(lines, lossLine("mean", math.Exp(sumOfLogs/n), sum))
}

func lossLine(name string, speedUp float64, shares [timeUses]float64) []string {
	cells := []string{name, fmt.Sprintf("%.2f", speedUp)}
	for _, share := range shares {
		cells = append(cells, fmt.Sprintf("%d%%", int(math.Round(100*share))))
	}
	return cells
}

// WriteLosses writes as text where further workers lose their time.
func (p *Plan) WriteLosses(w io.Writer, rows []Row) error {
	tables, lines := p.lossTables(rows), []string{lossText}
	if tables == nil {
		lines = []string{lossLack}
	}
	for _, t := range tables {
		lines = slices.Concat(lines, []string{"", t.title}, alignGrid(append([][]string{lossHeader}, t.lines...)))
	}
	_, err := fmt.Fprintln(w, strings.Join(lines, "\n"))
	return err
}

func (p *Plan) lossSection(rows []Row) report.Section {
	section := report.Section{Heading: "Losses", Text: []string{lossLack}}
	for _, t := range p.lossTables(rows) {
		section.Text = []string{lossText}
		section.Tables = append(section.Tables, report.Table{Header: append([]string{t.title}, lossHeader[1:]...), Rows: t.lines})
	}
	return section
}
