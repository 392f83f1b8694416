package forecast

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"unicode"

	encoding "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	separators = ",;\t"
	// unsettled stands for the column of the times until a line has shown it.
	unsettled = -1
)

var (
	// separatorHint is a first line that Excel reads and some programs write.
	separatorHint = pattern(`^"?sep=.?"?$`)
	// commaNumber is 1,5 or 1,500 or ,5: one number in some countries, and two cells in others.
	commaNumber = pattern(`^>?([\d.]+(,\d+)+(\.\d+)?|,\d+)([eE][-+]?\d+)?$`)

	errNotText = errors.New("this is not text in UTF-8, or in UTF-16 with a byte-order mark; save the times as CSV")
)

// Read takes one time a line, in seconds, as [Run.String] or a spreadsheet
// writes them. It refuses what it would have to guess. Errors begin with the name.
func Read(r io.Reader, name string) (*Sample, error) {
	lines := bufio.NewScanner(transform.NewReader(r, encoding.BOMOverride(transform.Nop)))
	lines.Split(scanLine)
	s, number := sheet{column: unsettled}, 1
	for ; lines.Scan(); number++ {
		if err := s.take(lines.Text()); err != nil {
			return nil, fmt.Errorf("%s: line %d: %w", name, number, err)
		}
	}
	if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		return nil, fmt.Errorf("%s: line %d: this is too long for a time; give one a line", name, number)
	} else if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return nil, fmt.Errorf("%s: cannot read the times: %w", name, err)
	}
	sample, err := newSample(s.runs)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return sample, nil
}

// scanLine is bufio.ScanLines, but a lone CR ends a line too, as in Excel's CSV for the Mac.
func scanLine(data []byte, atEOF bool) (advance int, line []byte, err error) {
	if end := bytes.IndexAny(data, "\r\n"); end >= 0 && end+1 < len(data) && data[end] == '\r' && data[end+1] != '\n' {
		return end + 1, data[:end], nil
	}
	return bufio.ScanLines(data, atEOF)
}

// sheet collects the runs of a file, line by line.
type sheet struct {
	runs   []Run
	begun  bool // A header or a time has been read.
	named  int  // the number of columns that the header names
	column int
}

func (s *sheet) take(line string) error {
	if strings.ContainsRune(line, 0) {
		return errNotText
	}
	cells, width, err := splitCells(line)
	if err != nil || len(cells) == 0 || !s.begun && separatorHint().MatchString(trim(line)) {
		return err
	}
	first := !s.begun
	s.begun = true
	if first && isHeader(cells) {
		if s.named = len(cells); s.named == 1 {
			s.column = cells[0].column
		}
		return checkUnit(line)
	}
	if err := s.checkColumns(trim(line), cells, width); err != nil {
		return err
	}
	run, err := parseRun(cells[0].text)
	if first && errors.Is(err, errNoTime) {
		return fmt.Errorf("%.40q could be a header or a mistyped time; correct it, or delete the line", cells[0].text)
	} else if err != nil {
		return fmt.Errorf("%.40q %w", cells[0].text, err)
	}
	s.runs, s.column = append(s.runs, run), cells[0].column
	return nil
}

// checkColumns wants one cell, below the others.
func (s *sheet) checkColumns(line string, cells []cell, width int) error {
	inPlace := len(cells) == 1 && cells[0].column == s.column
	switch {
	case inPlace:
		return nil
	case s.named < 2 && commaNumber().MatchString(strings.TrimRight(line, separators)):
		return fmt.Errorf("%.40q could have a decimal comma, a thousands separator or several columns; "+
			"give one time a line, such as 1234.5", line)
	case len(cells) > 1 || s.named > 1 && width > 1:
		return fmt.Errorf("%.40q has several columns; keep only the one with the times", line)
	case s.column != unsettled:
		return fmt.Errorf("%.40q is in column %d, and the lines above are in column %d; put all times in one column",
			line, cells[0].column+1, s.column+1)
	}
	return nil
}

// cell is a field that is not empty.
type cell struct {
	text   string
	column int
}

// splitCells takes any separator, as a single column does not show which one its file uses.
// The width counts empty fields too.
func splitCells(line string) (cells []cell, width int, err error) {
	quoted, start := false, 0
	for i := 0; i <= len(line); i++ {
		switch {
		case i < len(line) && line[i] == '"':
			quoted = !quoted
		case i == len(line) || !quoted && strings.IndexByte(separators, line[i]) >= 0:
			if text := unquote(trim(line[start:i])); text != "" {
				cells = append(cells, cell{text, width})
			}
			start, width = i+1, width+1
		}
	}
	if quoted {
		return nil, 0, fmt.Errorf("%.40q opens a quote and does not close it; remove the quote", line)
	}
	return cells, width, nil
}

func unquote(text string) string {
	if len(text) >= 2 && text[0] == '"' && text[len(text)-1] == '"' {
		return trim(text[1 : len(text)-1])
	}
	return text
}

// trim drops what an editor does not show: space, the byte-order marks
// of joined files, and the end-of-file mark of DOS.
func trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) || r == '\x1a' })
}
