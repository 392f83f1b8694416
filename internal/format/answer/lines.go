// Package answer reads what SAT solvers print. How far to trust it is up to the caller.
package answer

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/magpie-sat/magpie/internal/format/plaintext"
)

// AnyLength is the limit on the length of a line to use for a trusted source. Some solvers print a
// whole model in one line.
const AnyLength = math.MaxInt

// Tag is the first word of a line, where that is one letter.
type Tag byte

// The tags of the SAT Competition's format that carry an answer.
const (
	Untagged Tag = 0
	Status   Tag = 's'
	Values   Tag = 'v'
)

// EachLine visits the lines of r without the blanks around them. A line past
// the limit is a bufio.ErrTooLong.
func EachLine(r io.Reader, limit int, visit func(line []byte) error) error {
	lines := plaintext.Lines(r, limit)
	for lines.Scan() {
		if err := visit(bytes.TrimFunc(lines.Bytes(), plaintext.Invisible)); err != nil {
			// A failed read leaves half a line, which visit may have refused, so the read's error
			// comes first.
			return cmp.Or(lines.Err(), err)
		}
	}
	return lines.Err()
}

// Cut splits a line into its tag and the rest. A line without a tag is returned whole.
func Cut(line []byte) (Tag, []byte) {
	if len(line) < 2 || line[1] != ' ' && line[1] != '\t' {
		return Untagged, line
	}
	if tag := Tag(line[0]); tag == Status || tag == Values {
		return tag, bytes.TrimSpace(line[1:])
	}
	return Untagged, line
}

// EachNumber visits the words of text, which must be DIMACS literals of a formula
// with that many variables, or 0.
func EachNumber(text []byte, vars int, visit func(n int) error) error {
	for word := range bytes.FieldsSeq(text) {
		n, err := strconv.Atoi(string(word))
		if err != nil || n < -vars || n > vars {
			return BadModel(fmt.Sprintf("holds %.20q, which is no literal of the formula", word))
		}
		if err := visit(n); err != nil {
			return err
		}
	}
	return nil
}
