package dimacs

import (
	"errors"
	"fmt"
	"io/fs"
	"strconv"
)

// maxQuoted bounds how many of the input's bytes a message repeats.
const maxQuoted = 32

// lineNumber counts from 1. Zero is no line.
type lineNumber int64

// problem is an error or a warning about one line.
type problem struct {
	line lineNumber
	text string
}

func (p *problem) Error() string { return p.text }

func problemAt(line lineNumber, format string, args ...any) error {
	return &problem{line, fmt.Sprintf(format, args...)}
}

// locate puts the input's name before err, and the line if it has one.
func locate(name string, err error) error {
	if p, ok := errors.AsType[*problem](err); ok {
		return fmt.Errorf("%s: line %d: %w", name, p.line, err)
	}
	return fmt.Errorf("%s: %w", name, err)
}

// withoutPath keeps a message from naming the file twice.
func withoutPath(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		return path.Err
	}
	return err
}

// quote escapes the input's bytes so that they are safe to print on a terminal. That also exposes
// Unicode characters which only look like blanks or minus signs.
func quote(text []byte) string {
	if len(text) > maxQuoted {
		return strconv.QuoteToASCII(string(text[:maxQuoted])) + "..."
	}
	return strconv.QuoteToASCII(string(text))
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
