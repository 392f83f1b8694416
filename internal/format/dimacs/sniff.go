package dimacs

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"regexp"
)

// sampleSize bounds the text that LooksLikeFormula reads.
const sampleSize = 1 << 20

// LooksLikeFormula reports whether the start of r may be a formula, in any dialect, and so must not be
// overwritten by a proof. When in doubt it says true. That is the case for an archive that it cannot
// read, for a text of comments alone, and for clauses without a header. An archive that is cut short is judged by its start.
func LooksLikeFormula(r io.Reader) bool {
	in, err := open(context.Background(), r)
	if err != nil {
		return true
	}
	sample, err := io.ReadAll(io.LimitReader(in, sampleSize))
	if err != nil && len(sample) == 0 || otherFormula(sample) != "" {
		return true
	}
	// The lines of a plot in HTML or SVG can pass for clauses.
	return !bytes.HasPrefix(sample, []byte("<")) && !isProof(sample) && hasFormulaLines(sample)
}

func hasFormulaLines(sample []byte) bool {
	var comments, clauses, prose bool
	for line := range bytes.FieldsFuncSeq(sample, func(r rune) bool { return r == '\n' || r == '\r' }) {
		line = bytes.TrimLeft(line, " \t\v\f"+byteOrderMark)
		if len(line) == 0 {
			continue
		}
		first := line
		if end := bytes.IndexAny(line, " \t"); end >= 0 {
			first = line[:end]
		}
		_, number := integer(first)
		switch mark := markedLine(line); {
		case isComment(line[0]):
			comments = true
		case isHeaderMark(first):
			return true
		case mark == 'd':
			return false
		// A line with a comma is not a clause, but a row of a table that starts with a name such as
		// x1.cnf.
		case number || otherLines[mark] != "" && !bytes.Contains(line, []byte(",")):
			clauses = true
		default:
			prose = true
		}
	}
	return clauses || comments && !prose
}

// StartsLike reports whether r, once unpacked, is not empty and agrees with text until one of the two
// ends.
func StartsLike(r io.Reader, text []byte) bool {
	in, err := open(context.Background(), r)
	if err != nil {
		return false
	}
	sample, _ := io.ReadAll(io.LimitReader(in, int64(len(text)))) // An archive may be cut short.
	return len(sample) > 0 && bytes.HasPrefix(text, sample)
}

// HasBarelyBegun reports whether r, the content of the file of that name, is an archive of which nothing can be
// unpacked yet, and whose name is not a formula's.
func HasBarelyBegun(r io.Reader, name string) bool {
	if in, err := open(context.Background(), r); err == nil {
		if _, err := io.ReadFull(in, make([]byte, 1)); err == nil {
			return false
		}
	}
	return !extensionOf(name).saysFormula()
}

// IsTextProof reports whether r, the content of the file of that name, is a text proof as Magpie
// writes them. Such a proof looks like a formula without a header, except for two things: a deletion
// anywhere in it, or the empty clause at its end, which Read refuses in such a formula.
func IsTextProof(r io.Reader, name string) bool {
	in, err := open(context.Background(), r)
	if err != nil {
		return false
	}
	step := regexp.MustCompile(`^(d )?(-?[1-9]\d* )*0$`)
	lines := bufio.NewScanner(in)
	lines.Buffer(nil, 64*sampleSize)
	refutes := false
	for lines.Scan() {
		line := lines.Bytes()
		if !step.Match(line) {
			return false
		}
		if line[0] == 'd' {
			return true
		}
		refutes = string(line) == "0"
	}
	return refutes && lines.Err() == nil && !extensionOf(name).saysFormula()
}
