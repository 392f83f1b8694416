package drat

import (
	"errors"
	"io"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/plaintext"
)

func isBlank(b byte) bool { return b == ' ' || '\t' <= b && b <= '\r' || b == plaintext.CtrlZ }

// textStep reads up to a 0. A step may span lines, or share one.
func (r *reader) textStep() error {
	if err := r.skipToStep(); err != nil {
		return err
	}
	r.skipDeletionMark()
	for {
		n, err := r.textNumber(maxVariable)
		if err != nil || n == 0 {
			return err
		}
		r.step.clause = append(r.step.clause, cnf.FromDimacs(int(n)))
	}
}

// skipToStep begins a step.
func (r *reader) skipToStep() error {
	first, ok := r.skipToWord()
	r.begin()
	for ok && !startsStep(first) {
		err := r.skipLogLine()
		if err != nil {
			return err
		}
		first, ok = r.skipToWord()
		r.begin()
	}
	if !ok {
		return r.err
	}
	return nil
}

func (r *reader) skipDeletionMark() {
	first, _ := r.skipToWord()
	r.step.deletes = first == 'd'
	if r.step.deletes {
		r.at++
	}
}

// skipToWord passes blanks and comments, and peeks at what follows.
func (r *reader) skipToWord() (byte, bool) {
	inComment := false
	for previous := byte(0); ; r.at++ {
		b, ok := r.peek()
		switch {
		case !ok:
			return 0, false
		case b == ' ':
		case !inComment && startsStep(b):
			return b, true
		case b == '\n' && previous == '\r': // The CR has ended this line already.
		case b == '\n' || b == '\r':
			r.line++
			inComment = false
		case b == 'c' || b == 'C':
			inComment = true
		case !inComment && !isBlank(b):
			return b, true
		}
		previous = b
	}
}

func (r *reader) textNumber(limit int64) (int64, error) {
	b, ok := r.skipToWord()
	sign := int64(1)
	if b == '-' {
		sign = -1
		r.at++
		b, ok = r.peek()
	}
	n, hasDigits := int64(0), false
	for ; '0' <= b && b <= '9'; b, ok = r.peek() {
		n, hasDigits = 10*n+int64(b-'0'), true
		if n > limit {
			return 0, r.tooLarge(limit)
		}
		r.at++
	}
	switch {
	case !ok && (!hasDigits || !errors.Is(r.err, io.EOF)):
		return 0, r.cutShort()
	case ok && (!hasDigits || !isBlank(b)):
		return 0, r.unexpected([]byte{b})
	case n == 0 && sign < 0:
		return 0, r.malformed("-0 is no literal")
	}
	return sign * n, nil
}
