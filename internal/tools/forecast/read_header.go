package forecast

// This file finds where the times begin. No line that could be a run may be dropped.

import (
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/magpie-sat/magpie/internal/format/table"
)

var (
	// outcome is what programs and spreadsheets write in place of a time.
	outcome = pattern(`(?i)^([-+]?(nan|inf|infinity)|n/?a|null|none|timeout|timed out|unknown|error|err:\d+|#\S+[!?]|#n/?[av]|[<>].*)$`)
	// unfinished is what a column beside the times says of a run that was stopped.
	unfinished = pattern(`(?i)^(time[-_ ]?out|timed[-_ ]out|mem[-_ ]?out|unknown|indet(erminate)?|crash(ed)?|killed)$`)
	// failure starts a note that someone wrote in place of a time.
	failure = pattern(`(?i)^(timed?[-_ ]?out|time limit (exc|reach)|no time|crash|killed|failed|error|more than|less than|about|did not|out of)`)
	// spelledTime is a number that a word follows, as in "12 s".
	spelledTime = pattern(`(^|[\s,;])[\d.]+ ?\pL`)
	// lookalike matches a mistyped number: digits, and letters that look like digits.
	lookalike = pattern(`^[\d.,lIoO]+$`)
	// identifier may go on with digits and still be a name, as uf250.cnf is.
	identifier = pattern(`^\PN?\pL\pL`)
	// sentence starts with a word and has two more, which a mistyped time has not.
	sentence = pattern(`^\pL{2,}\S*(\s+(\S+\s+)*\pL{2,}\S*){2}`)
)

// isSentence distinguishes a title, even one with numbers, from a note such as "timed out after 60".
func isSentence(text string) bool {
	return sentence().MatchString(text) && !failure().MatchString(text)
}

// sheet is a table of times, divided into its parts.
type sheet struct {
	titles []table.Row
	header *table.Row // nil if there is none
	units  *table.Row // a row of units under the header, or nil
	data   []table.Row
}

func divide(rows []table.Row) sheet {
	end := slices.IndexFunc(rows, holdsNumber)
	if end < 0 {
		end = len(rows)
	}
	at := headerAmong(rows[:end])
	if at < 0 {
		return sheet{data: rows}
	}
	s := sheet{titles: rows[:at], header: &rows[at], data: rows[at+1:]}
	if at > 0 && isUnitRow(rows[at]) && len(filled(rows[at-1])) > 1 && !rows[at-1].IsComment() {
		s.titles, s.header, s.units = rows[:at-1], &rows[at-1], &rows[at]
	}
	return s
}

// headerAmong returns the index of the header among the rows above the first number, or -1.
// The header is in their last block. Rows under it count as runs, so that a word such as
// "crashed" in place of the first time is reported.
func headerAmong(rows []table.Row) int {
	first := -1
	for i, row := range slices.Backward(rows) {
		switch {
		case row.IsComment() && first >= 0:
			return first
		case row.IsComment(), headsTimes(row):
			return i
		case isHeader(row):
			first = i
		}
		if row.AfterGap && first >= 0 {
			break
		}
	}
	return first
}

// headsTimes reports whether the row speaks of time as a header does, and not as a note in
// place of a time does, such as "took about 12 seconds".
func headsTimes(row table.Row) bool {
	isNote := failure().MatchString(table.Trim(row.Text)) || spelledTime().MatchString(row.Text)
	return !isNote && isHeader(row) && slices.ContainsFunc(filled(row), speaksOfTime)
}

// filled returns the cells that are not empty, whichever separator the row uses.
func filled(row table.Row) []string {
	return slices.DeleteFunc(row.Cells(table.AnySeparator), func(cell string) bool { return cell == "" })
}

// holdsNumber reports whether the row is data. A title may have a number too, as "Runs of May 3, 2021" has.
func holdsNumber(row table.Row) bool {
	cells := filled(row)
	if row.IsComment() || len(cells) == 0 || strings.Contains(row.Text, ", ") && isSentence(cells[0]) {
		return false
	}
	return slices.ContainsFunc(cells, func(cell string) bool {
		_, err := parseRun(cell, second)
		return !errors.Is(err, errNoTime)
	})
}

// isHeader reports whether the row can be dropped without the risk of losing a run.
func isHeader(row table.Row) bool {
	cells := filled(row)
	if len(cells) > 1 && slices.ContainsFunc(cells, speaksOfTime) {
		return true // Its other headings may be any word, "timeout" and "error" too.
	}
	for _, cell := range cells {
		if outcome().MatchString(cell) || lookalike().MatchString(cell) {
			return false
		}
		for word := range strings.FieldsSeq(cell) {
			if strings.ContainsFunc(word, unicode.IsDigit) && (!identifier().MatchString(word) || lookalike().MatchString(word)) {
				return isSentence(cell)
			}
		}
	}
	return strings.ContainsFunc(row.Text, unicode.IsLetter)
}

func isUnit(cell string) bool {
	words := wordsOf(cell)
	return len(words) == 1 && words[0].namesUnit()
}

// isUnitRow reports whether the row has units of time, and beside them only dashes and the like.
func isUnitRow(row table.Row) bool {
	if row.AfterGap || len(row.Cells(table.AnySeparator)) == 1 {
		return false
	}
	cells := filled(row)
	return slices.ContainsFunc(cells, isUnit) && !slices.ContainsFunc(cells, func(cell string) bool {
		return !isUnit(cell) && strings.ContainsFunc(cell, unicode.IsLetter)
	})
}
