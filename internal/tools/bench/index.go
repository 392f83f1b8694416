package bench

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/magpie-sat/magpie/internal/format/table"
)

// Expect gives the formulas their answers from the index at path, a
// table with the columns name and answer. It returns the names
// of the formulas that the index does not list.
func Expect(formulas []Formula, path string) (unlisted []string, err error) {
	answers, err := readIndex(path)
	if err != nil {
		return nil, err
	}
	for i, f := range formulas {
		answer, listed := answers[indexName(f.Path)]
		if !listed {
			unlisted = append(unlisted, f.Name)
		}
		formulas[i].Expected = answer
	}
	return unlisted, nil
}

var answerWords = map[string]Answer{
	"SAT": Sat, "SATISFIABLE": Sat, "UNSAT": Unsat, "UNSATISFIABLE": Unsat, "?": Unknown, "UNKNOWN": Unknown,
}

// indexName is the form in which names are compared. macOS spells accents in file names
// with other code points than editors do.
func indexName(path string) string { return norm.NFC.String(plainName(path)) }

func readIndex(path string) (map[string]Answer, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	answers, err := parseIndex(file)
	if inLine, ok := errors.AsType[*table.LineError](err); ok {
		return nil, fmt.Errorf("%s:%d: %w", path, inLine.Line, inLine.Err)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return answers, nil
}

func parseIndex(r io.Reader) (map[string]Answer, error) {
	rows, err := table.Read(r)
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(rows, func(row table.Row) bool { return columnOf(row, "name") >= 0 && columnOf(row, "answer") >= 0 })
	if at < 0 {
		return nil, table.Row{Line: 1}.Errorf("the header needs the columns name and answer, separated by tabs, commas or semicolons")
	}
	separator, nameColumn, answerColumn := rows[at].Separator(), columnOf(rows[at], "name"), columnOf(rows[at], "answer")
	answers := map[string]Answer{}
	for i, row := range rows {
		cells := row.Cells(separator)
		whole := len(cells) > max(nameColumn, answerColumn)
		var answer Answer
		var known bool
		if whole {
			answer, known = answerWords[strings.ToUpper(strings.TrimSuffix(norm.NFKC.String(cells[answerColumn]), "."))]
		}
		switch {
		// Titles and comments list no formula. Nor does the header, which comes twice if two
		// indexes were joined.
		case !known && (i <= at || row.IsComment() || row.Text == rows[at].Text):
			continue
		case !whole:
			return nil, row.Errorf("the line lacks a name or an answer; separate its columns as in the header")
		case !known:
			return nil, row.Errorf("the answer must be SAT, UNSAT or ?, not %q", cells[answerColumn])
		}
		name := indexName(cells[nameColumn])
		if earlier, repeated := answers[name]; repeated && earlier != answer {
			return nil, row.Errorf("%s is listed before with another answer", name)
		}
		answers[name] = answer
	}
	return answers, nil
}

// columnOf returns the index of the column with that heading, or -1.
func columnOf(header table.Row, heading string) int {
	return slices.IndexFunc(header.Cells(header.Separator()), func(cell string) bool { return strings.EqualFold(cell, heading) })
}
