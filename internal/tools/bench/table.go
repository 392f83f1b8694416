package bench

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

// Table prints a plan's results as text. Its columns are sized beforehand, so
// that rows can follow one by one.
type Table struct {
	out    io.Writer
	plan   *Plan
	widths []int
}

// NewTable returns a table that has printed nothing yet.
func NewTable(out io.Writer, plan *Plan) *Table {
	widths := []int{len("formula"), len("answer")}
	for _, f := range plan.Formulas {
		widths[0] = max(widths[0], utf8.RuneCountInString(f.Name))
	}
	widest := len(Disputed.String())
	if plan.repeats() > 1 {
		widest += len(fmt.Sprintf(" %d/%[1]d", plan.repeats()))
	}
	for _, name := range plan.names() {
		widths = append(widths, max(widest, utf8.RuneCountInString(name)))
	}
	return &Table{out, plan, widths}
}

// Header prints the names of the columns.
func (t *Table) Header() error {
	return t.print(align(t.widths, t.plan.header()))
}

// Row prints a formula's times, and below them what went wrong.
func (t *Table) Row(row Row) error {
	lines := []string{align(t.widths, t.plan.cells(row))}
	for _, note := range row.notes() {
		lines = append(lines, "  ! "+note)
	}
	return t.print(lines...)
}

// Summary prints the scores over the rows, if there are any.
func (t *Table) Summary(rows []Row) error {
	if len(rows) == 0 {
		return nil
	}
	grid, notes := t.plan.summary(rows)
	return t.print(slices.Concat([]string{""}, alignGrid(grid), []string{""}, notes)...)
}

// alignGrid returns a line for each row, with columns as wide as their cells.
func alignGrid(grid [][]string) (lines []string) {
	widths := make([]int, len(grid[0]))
	for _, cells := range grid {
		for i, cell := range cells {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, cells := range grid {
		lines = append(lines, align(widths, cells))
	}
	return lines
}

// summary returns the scores below a header, and the notes that go with them.
func (p *Plan) summary(rows []Row) (grid [][]string, notes []string) {
	grid = [][]string{{"contender", "solved", "PAR-2", "geomean", "ratio", "peak memory"}}
	scores := p.Scores(rows)
	for _, s := range scores {
		ratio := fmt.Sprintf("%.3f", s.Ratio)
		if s.Mixed {
			ratio = "*" + ratio
		}
		grid = append(grid, []string{
			s.Contender, fmt.Sprintf("%d/%d", s.Solved, s.Runs), seconds(s.PAR2), seconds(s.GeometricMean), ratio, s.Memory.String(),
		})
	}
	notes = []string{fmt.Sprintf("%d of %d formulas. Times are in seconds; an unsolved run counts as twice the limit of %s.",
		len(rows), len(p.Formulas), p.Limit)}
	if slices.ContainsFunc(p.Contenders, func(c Contender) bool { return c.simulated }) {
		notes = append(notes, "Simulated times estimate a core for each worker, and leave out starting and reading.")
	}
	if slices.ContainsFunc(scores, func(s Score) bool { return s.Mixed }) {
		notes = append(notes, "* This ratio is between simulated and measured times.")
	}
	return grid, notes
}

func (p *Plan) header() []string { return append([]string{"formula", "answer"}, p.names()...) }

func (p *Plan) cells(row Row) []string {
	cells := []string{row.Formula.Name, row.Answer.String()}
	for _, name := range p.names() {
		cells = append(cells, outcome(row.RunsOf(name)))
	}
	return cells
}

// notes tells what went wrong.
func (r Row) notes() []string { return append(r.complaints(Crashed), r.failures()...) }

func (t *Table) print(lines ...string) error {
	_, err := fmt.Fprintln(t.out, strings.Join(lines, "\n"))
	return err
}

// align pads the cells to their columns: the first is aligned left, and the others right.
func align(widths []int, cells []string) string {
	line := fmt.Appendf(nil, "%-*s", widths[0], cells[0])
	for i := 1; i < len(cells); i++ {
		line = fmt.Appendf(line, "  %*s", widths[i], cells[i])
	}
	return string(line)
}

// outcome gives the mean time if all runs are solved, and else the worst status.
func outcome(runs []Run) string {
	var total time.Duration
	worst, count := Solved, map[Status]int{}
	for _, run := range runs {
		total += run.Time
		worst = max(worst, run.Status)
		count[run.Status]++
	}
	switch {
	case worst == Solved:
		return seconds(total.Seconds() / float64(len(runs)))
	case len(runs) == 1:
		return worst.String()
	}
	return fmt.Sprintf("%s %d/%d", worst, count[worst], len(runs))
}

func seconds(s float64) string { return fmt.Sprintf("%.4f", s) }

func (m Memory) String() string {
	if m.Bytes == 0 {
		return "?"
	}
	text := fmt.Sprintf("%.1f MiB", float64(m.Bytes)/(1<<20))
	if m.AtMost {
		return "<= " + text
	}
	return text
}
