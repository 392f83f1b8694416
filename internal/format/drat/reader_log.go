package drat

// Glucose and the solvers derived from it announce their proof with the line "o proof DRUP", and by
// default write it to standard output, mixed with their log. Skipping the lines of the log cannot make
// a wrong proof pass, since every step that remains is checked.

import (
	"bytes"
	"slices"

	"github.com/magpie-sat/magpie/internal/format/plaintext"
)

// announcement is the line that those solvers write first.
const announcement = "o proof DRUP\n"

// logLines are the beginnings of the lines that solvers write around a proof.
var logLines = []string{"o proof DRUP", "o proof DRAT", "o proof RUP", "f DRUP", "%RUPD", "s ", "v ", "UNSAT", "WARNING"}

func startsStep(b byte) bool { return '0' <= b && b <= '9' || b == '-' || b == 'd' }

// skipLogLine passes over a line of the log, or a byte-order mark that joining files has
// left. Any other text is an error.
func (r *reader) skipLogLine() error {
	const longestBeginning = 32
	var start []byte
	for b, ok := r.peek(); ok && b != '\n' && b != '\r'; b, ok = r.peek() {
		r.at++
		if len(start) < longestBeginning {
			start = append(start, b)
		}
		if string(start) == plaintext.ByteOrderMark {
			return nil
		}
		if len(start) == longestBeginning && !isLogLine(start) {
			break
		}
	}
	if !isLogLine(start) {
		return r.unexpected(start)
	}
	return nil
}

func isLogLine(start []byte) bool {
	words := append(bytes.Join(bytes.Fields(start), []byte(" ")), ' ')
	return slices.ContainsFunc(logLines, func(known string) bool { return bytes.HasPrefix(words, []byte(known)) })
}
