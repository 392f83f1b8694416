// Package table reads the rows of a table as spreadsheets export it or people type it.
// What the columns mean is up to the caller.
package table

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/magpie-sat/magpie/internal/format/dimacs"
	"github.com/magpie-sat/magpie/internal/format/plaintext"
)

// Separators is a set of bytes, each of which ends a cell.
type Separators string

// AnySeparator holds all that spreadsheets use, from the least to the most likely to
// stand inside a cell.
const AnySeparator Separators = "\t;,"

// Row is a line that is not empty.
type Row struct {
	Line     int // from 1
	Text     string
	AfterGap bool // whether an empty line comes right before it
}

// LineError is a fault in one line of a table.
type LineError struct {
	Line int
	Err  error
}

func (e *LineError) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }
func (e *LineError) Unwrap() error { return e.Err }

// Errorf returns a *LineError about the row.
func (r Row) Errorf(format string, args ...any) error {
	return &LineError{r.Line, fmt.Errorf(format, args...)}
}

// Read returns the rows of r, which may be compressed and in any encoding that formulas
// may have. It leaves out the lines that are only layout.
func Read(r io.Reader) ([]Row, error) {
	r, err := dimacs.Unpack(context.Background(), r)
	if err != nil {
		return nil, err
	}
	var rows []Row
	lines, row := plaintext.Lines(r, bufio.MaxScanTokenSize), Row{Line: 1}
	for ; lines.Scan(); row.Line++ {
		row.Text = lines.Text()
		switch {
		case strings.ContainsRune(row.Text, 0):
			return nil, row.Errorf("this is not text; save the table as CSV")
		case row.isEmpty():
			row.AfterGap = true
		case !row.isLayout():
			rows = append(rows, row)
			row.AfterGap = false
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return nil, row.Errorf("this is too long for a row; give each row a line of its own")
	}
	return rows, lines.Err()
}

func (r Row) isEmpty() bool {
	return !strings.ContainsFunc(r.Text, func(c rune) bool {
		return !plaintext.Invisible(c) && !strings.ContainsRune(string(AnySeparator), c) && c != '"'
	}) && strings.Count(r.Text, `"`)%2 == 0
}

// isLayout reports whether the row holds no data: it is Excel's "sep=" line, the fence around a table
// in Markdown, or a horizontal rule of dashes. One dash alone is not a rule, since it may stand for a
// missing value.
func (r Row) isLayout() bool {
	text := strings.Trim(Trim(r.Text), `"`)
	isHint := strings.HasPrefix(text, "sep=") && len(text) <= len("sep=;")
	isRule := strings.Trim(text, "-= "+string(AnySeparator)) == "" && strings.Count(text, "-")+strings.Count(text, "=") > 1 && text != "--"
	return isHint || isRule || strings.HasPrefix(text, "```")
}

// IsComment reports whether the row starts with "# ", as the notes above many exports do.
func (r Row) IsComment() bool { return strings.HasPrefix(Trim(r.Text), "# ") }

// Separator returns the separator that the row uses, or all of them if it has one cell.
func (r Row) Separator() Separators {
	var unquoted strings.Builder
	for i, part := range strings.Split(r.Text, `"`) {
		if i%2 == 0 {
			unquoted.WriteString(part)
		}
	}
	for _, one := range AnySeparator {
		if strings.ContainsRune(unquoted.String(), one) {
			return Separators(one)
		}
	}
	return AnySeparator
}

// Cells splits the row, and takes the blanks and quotes off each cell. A quote that is
// never closed counts as text. Package encoding/csv would not do here: it takes only one
// separator, and a table of one column does not show which one its file uses.
func (r Row) Cells(separators Separators) (cells []string) {
	for rest := r.Text; ; {
		quoted := quotedLength(rest)
		end := strings.IndexAny(rest[quoted:], string(separators))
		if end < 0 {
			return append(cells, unquote(Trim(rest)))
		}
		cells, rest = append(cells, unquote(Trim(rest[:quoted+end]))), rest[quoted+end+1:]
	}
}

// quotedLength returns how many bytes at the start of the text are a quotation, or 0.
func quotedLength(text string) int {
	rest, isQuoted := strings.CutPrefix(strings.TrimLeft(text, " "+plaintext.ByteOrderMark), `"`)
	for isQuoted {
		_, after, closed := strings.Cut(rest, `"`)
		if !closed {
			break
		}
		// Two quotes in a row stand for one, and the quotation goes on.
		rest, isQuoted = strings.CutPrefix(after, `"`)
		if !isQuoted {
			return len(text) - len(rest)
		}
	}
	return 0
}

func unquote(text string) string {
	if len(text) >= 2 && text[0] == '"' && text[len(text)-1] == '"' {
		return Trim(strings.ReplaceAll(text[1:len(text)-1], `""`, `"`))
	}
	return text
}

// Trim drops from both ends what an editor does not show.
func Trim(text string) string { return strings.TrimFunc(text, plaintext.Invisible) }
