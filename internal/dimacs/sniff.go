package dimacs

import (
	"bytes"
	"context"
	"io"
)

// sampleSize bounds the text that LooksLikeFormula reads.
const sampleSize = 1 << 20

// LooksLikeFormula reports whether the start of r may be a formula, in any
// dialect, and so must not be overwritten by a proof. In doubt it says true: of
// an archive that it cannot read, of comments alone, of clauses with no header.
func LooksLikeFormula(r io.Reader) bool {
	in, err := open(context.Background(), r)
	if err != nil {
		return true
	}
	sample, err := io.ReadAll(io.LimitReader(in, sampleSize))
	if err != nil {
		return true
	}
	if _, ok := otherFormula(sample); ok {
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
		case number || otherLines[mark] != "":
			clauses = true
		default:
			prose = true
		}
	}
	return clauses || comments && !prose
}

// StartsLike reports whether r, once unpacked, agrees with a text that is not empty for
// as long as both last.
func StartsLike(r io.Reader, text []byte) bool {
	in, err := open(context.Background(), r)
	if err != nil {
		return false
	}
	sample, _ := io.ReadAll(io.LimitReader(in, int64(len(text)))) // An archive may be cut short.
	return len(sample) > 0 && bytes.HasPrefix(text, sample)
}
