package dimacs

import (
	"bufio"
	"bytes"

	"github.com/magpie-sat/magpie/internal/format/plaintext"
)

const (
	ctrlZ         = plaintext.CtrlZ
	byteOrderMark = plaintext.ByteOrderMark

	// maxToken bounds the bytes of a token that are looked at. No number within
	// the limits is that long.
	maxToken = 64
)

// scanner cuts the text into tokens and counts its lines. A failed read looks
// like the end of the text; the input keeps the error.
type scanner struct {
	in    *bufio.Reader
	line  lineNumber
	token []byte
}

func isBlank(b byte) bool   { return b == ' ' || b == '\t' || b == '\v' || b == '\f' }
func isLineEnd(b byte) bool { return b == '\n' || b == '\r' }
func isComment(b byte) bool { return b == 'c' || b == 'C' }
func isDigit(b byte) bool   { return '0' <= b && b <= '9' }

func (s *scanner) peek() (b byte, ok bool) {
	next, err := s.in.Peek(1)
	if err != nil {
		return 0, false
	}
	return next[0], true
}

// buffered returns the text that is at hand without a read.
func (s *scanner) buffered() []byte {
	text, _ := s.in.Peek(s.in.Buffered())
	return text
}

// skip passes over n bytes that were peeked at.
func (s *scanner) skip(n int) { _, _ = s.in.Discard(n) }

// skipBlanks stops at the next token or line end, and returns its first byte.
// Byte-order marks are blanks, since joining files leaves them anywhere.
func (s *scanner) skipBlanks() (next byte, ok bool) {
	for {
		b, ok := s.peek()
		switch {
		case isBlank(b):
			s.skip(1)
		case b == byteOrderMark[0] && s.startsWith(byteOrderMark):
			s.skip(len(byteOrderMark))
		default:
			return b, ok
		}
	}
}

// skipSpace stops at the next token, and returns its first byte.
func (s *scanner) skipSpace() (next byte, ok bool) {
	for {
		b, ok := s.skipBlanks()
		if !isLineEnd(b) {
			return b, ok
		}
		s.skip(1)
		if b == '\r' && s.startsWith("\n") {
			s.skip(1)
		}
		s.line++
	}
}

// startsWith reports whether the unread text starts with prefix.
func (s *scanner) startsWith(prefix string) bool {
	next, _ := s.in.Peek(len(prefix))
	return string(next) == prefix
}

// skipLine stops at the end of the line.
func (s *scanner) skipLine() {
	// We search for both LF and CR, and most files have only one of them. Short steps keep the search
	// for the other from running through the whole buffer.
	const step = 256
	for b, ok := s.peek(); ok && !isLineEnd(b); b, ok = s.peek() {
		text := s.buffered()
		text, _, _ = bytes.Cut(text[:min(step, len(text))], []byte{'\n'})
		text, _, _ = bytes.Cut(text, []byte{'\r'})
		s.skip(len(text))
	}
}

// nextToken returns up to maxToken bytes of the next token on this line, or
// none. They are valid until the next call.
func (s *scanner) nextToken() []byte {
	s.skipBlanks()
	s.token = s.token[:0]
	for len(s.token) < maxToken {
		b, err := s.in.ReadByte()
		if err != nil {
			break
		}
		if isBlank(b) || isLineEnd(b) || b == ctrlZ {
			_ = s.in.UnreadByte()
			break
		}
		s.token = append(s.token, b)
	}
	return s.token
}

// natural converts a run of digits. A huge number never wraps around: it comes back as a smaller one
// that is still past every limit.
func natural(digits []byte) (n int, ok bool) {
	const pastLimits = 1<<31 - 1
	var value int64
	for _, b := range digits {
		if !isDigit(b) {
			return 0, false
		}
		value = min(value*10+int64(b-'0'), pastLimits)
	}
	return int(value), len(digits) > 0
}

// integer converts a whole token that is a literal or the 0 after a clause.
func integer(token []byte) (n int, ok bool) {
	if len(token) == 0 || token[0] != '-' && token[0] != '+' {
		return natural(token)
	}
	n, ok = natural(token[1:])
	if token[0] == '-' {
		n = -n
	}
	return n, ok && n != 0
}
