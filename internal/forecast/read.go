package forecast

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/magpie-sat/magpie/internal/table"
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
		text, err := c.cell(row)
		if err != nil {
			return nil, err
		}
		runs[i], err = parseRun(text, unit)
		switch {
		case errors.Is(err, errNoTime) && strings.HasPrefix(text, `"`):
			return nil, row.Errorf("%.40q opens a quote and does not close it; remove the quote", text)
		case errors.Is(err, errNoTime) && i == 0 && s.header == nil:
			return nil, row.Errorf("%.40q could be a header or a mistyped time; correct it, or delete the line", text)
		case err != nil:
			return nil, row.Errorf("%.40q %w", text, err)
		case !runs[i].Censored && slices.ContainsFunc(row.Cells(c.separators), unfinished().MatchString):
			return nil, row.Errorf("%.40q is a run that did not finish; write its time as >%s, or delete the line", row.Text, text)
		}
	}
	return newSample(runs)
}
