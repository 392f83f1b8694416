package forecast

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/magpie-sat/magpie/internal/format/table"
)

// Read takes one time a row, as [Run.String] or a spreadsheet writes them. In a table of
// several columns, the times are under the only heading that speaks of time. It refuses
// what it would have to guess. Errors begin with the name.
func Read(r io.Reader, name string) (*Sample, error) { return ReadColumn(r, name, "") }

// ReadColumn is Read for the column with the given heading, unless that is "".
func ReadColumn(r io.Reader, name, heading string) (*Sample, error) {
	sample, err := read(r, heading)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return sample, nil
}

func read(r io.Reader, heading string) (*Sample, error) {
	rows, err := table.Read(r)
	if _, inLine := errors.AsType[*table.LineError](err); inLine {
		return nil, err
	} else if err != nil {
		return nil, fmt.Errorf("cannot read the times: %w", err)
	}
	s := divide(rows)
	if len(s.data) == 0 {
		return nil, errNoRuns
	}
	c, err := s.timeColumn(heading)
	if err != nil {
		return nil, err
	}
	unit, err := s.unitOf(c)
	if err != nil {
		return nil, err
	}
	runs := make([]Run, len(s.data))
	for i, row := range s.data {
		runs[i], err = c.run(row, unit)
		if errors.Is(err, errNoTime) && i == 0 && s.header == nil {
			return nil, row.Errorf("%.40q could be a header or a mistyped time; correct it, or delete the line", table.Trim(row.Text))
		}
		if err != nil {
			return nil, err
		}
	}
	return newSample(runs)
}

// run reads the row's time, and refuses it if another cell changes its meaning.
func (c column) run(row table.Row, u unit) (Run, error) {
	text, err := c.cell(row)
	if err != nil {
		return Run{}, err
	}
	run, err := parseRun(text, u)
	if err != nil && strings.HasPrefix(text, `"`) {
		return run, row.Errorf("%.40q opens a quote and does not close it; remove the quote", text)
	}
	if err != nil {
		return run, row.Errorf("%.40q %w", text, err)
	}
	cells := row.Cells(c.separators)
	next := cells[min(c.index+1, len(cells)-1)]
	switch {
	case !run.Censored && slices.ContainsFunc(cells, unfinished().MatchString):
		return run, row.Errorf("%.40q is a run that did not finish; write its time as >%s, or delete the line", row.Text, text)
	case next != text && isUnit(next) && wordsOf(next)[0].unit() != u:
		return run, row.Errorf("%.40q gives a unit of its own; use one unit for all times, and name it in their heading", row.Text)
	}
	return run, nil
}
