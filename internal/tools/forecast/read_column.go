package forecast

import (
	"errors"
	"slices"
	"strings"

	"github.com/magpie-sat/magpie/internal/format/table"
)

var (
	// commaNumber is 1,5 or 1,500 or ,5: one number in some countries, and two cells in others.
	commaNumber = pattern(`^>?([\d.]+(,\d+)+(\.\d+)?|,\d+)([eE][-+]?\d+)?$`)
	// otherTime marks a heading that speaks of time, but not of how long a run took.
	otherTime = pattern(`^(limit|timeout|cutoff|budget|start|started|begin|end|ended|finished|stamp|date|wait)$`)
)

// column is the place of the times in the rows.
type column struct {
	index      int // from 0
	separators table.Separators
	// headed is the number of columns up to the last that has a heading. It is 0 where
	// the times must be all that a row holds.
	headed int
}

func isFilled(cell string) bool { return cell != "" }

// timeColumn finds the column with the wanted heading, or else the one that must hold the times.
func (s sheet) timeColumn(wanted string) (column, error) {
	lone := column{index: max(0, slices.IndexFunc(s.data[0].Cells(table.AnySeparator), isFilled)), separators: table.AnySeparator}
	if s.header == nil && wanted != "" {
		return lone, errors.New("there is no header in which to find --column; add one, or leave the flag out")
	}
	if s.header == nil {
		if commaNumber().MatchString(table.Trim(s.data[0].Text)) {
			lone.index = 0 // The row ",5" may be a half, and so does not show that the times are in the second column.
		}
		return lone, nil
	}
	c := column{separators: s.header.Separator()}
	headings := s.header.Cells(c.separators)
	var matches []string
	for i, heading := range headings {
		if heading != "" {
			c.headed = i + 1
		}
		if wanted == "" && s.holdsRunTime(i) || wanted != "" && strings.EqualFold(heading, table.Trim(wanted)) {
			c.index, matches = i, append(matches, heading)
		}
	}
	named := filled(*s.header)
	// A heading such as "time, s" can stand above one column, and so can a sentence above
	// numbers that have a decimal comma.
	isPhrase := strings.Contains(s.header.Text, ", ") && !strings.Contains(s.data[0].Text, ", ") &&
		(len(named) == 2 && len(matches) == 2 || slices.ContainsFunc(named, isSentence))
	switch {
	case wanted != "" && len(matches) != 1:
		return c, s.header.Errorf("%d columns have the heading %q; give --column one of %.40q", len(matches), wanted, named)
	case len(named) == 1 && (c.headed == 1 || len(matches) == 0):
		lone.index = c.headed - 1
		return lone, nil
	case wanted == "" && (isPhrase || len(s.data[0].Cells(table.AnySeparator)) == 1 && len(named) > 1):
		lone.index = 0
		return lone, nil
	case len(matches) == 0:
		return c, s.header.Errorf("there are several columns, and none is headed as a time; give --column one of %.40q", named)
	case len(matches) > 1:
		return c, s.header.Errorf("several columns could hold the times; give --column one of %.40q", matches)
	}
	return c, nil
}

// labels returns what the row of units and the header say about the column of that index.
func (s sheet) labels(index int) (labels []string) {
	for _, row := range []*table.Row{s.header, s.units} {
		if row == nil {
			continue
		}
		if cells := row.Cells(s.header.Separator()); index < len(cells) {
			labels = append(labels, cells[index])
		}
	}
	return labels
}

func (s sheet) holdsRunTime(index int) bool {
	label := strings.Join(s.labels(index), " ")
	return speaksOfTime(label) && !slices.ContainsFunc(wordsOf(label), func(w word) bool { return otherTime().MatchString(w.text) })
}

// cell returns the text of the row's time.
func (c column) cell(row table.Row) (string, error) {
	cells, line := row.Cells(c.separators), table.Trim(row.Text)
	first := slices.IndexFunc(cells, isFilled)
	switch {
	case c.headed > 0 && slices.ContainsFunc(cells[min(c.headed, len(cells)):], isFilled):
		return "", row.Errorf("%.40q has more columns than the header, or a decimal comma; write times such as 1234.5, and head every column", line)
	case c.headed > 0 && (c.index >= len(cells) || cells[c.index] == ""):
		return "", row.Errorf("%.40q has no time in column %d; fill that in, or delete the line", line, c.index+1)
	case c.headed > 0, first == c.index && len(filled(row)) == 1:
		return cells[c.index], nil
	case commaNumber().MatchString(strings.TrimRight(line, string(table.AnySeparator))):
		return "", row.Errorf("%.40q could have a decimal comma, a thousands separator or several columns; give one time a line, such as 1234.5", line)
	case len(filled(row)) > 1:
		return "", row.Errorf("%.40q has several columns; head each, and the one with the times as \"seconds\", or keep only that one", line)
	}
	return "", row.Errorf("%.40q is in column %d, and the lines above are in column %d; put all times in one column", line, first+1, c.index+1)
}
