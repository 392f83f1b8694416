package plaintext

import (
	"bufio"
	"bytes"
	"io"
	"unicode"
)

// CtrlZ ends a file that was written under DOS.
const CtrlZ = 0x1a

// Lines returns a scanner for lines that end in LF, CRLF or CR, in any mixture.
// A line of more than limit bytes is a bufio.ErrTooLong.
func Lines(r io.Reader, limit int) *bufio.Scanner {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, limit)
	lines.Split(new(lineSplitter).split)
	return lines
}

// lineSplitter remembers how much of an unfinished line it has searched, so as not to search that
// again. A model can be one line of many megabytes, which a pipe delivers in small pieces.
type lineSplitter struct{ searched int }

func (s *lineSplitter) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := s.searched
	for end < len(data) && data[end] != '\n' && data[end] != '\r' {
		end++
	}
	rest := data[end:]
	// A CR at the end of the data may yet turn out to be half of a CRLF.
	if unfinished := len(rest) == 0 || string(rest) == "\r"; unfinished && !atEOF || len(data) == 0 {
		s.searched = end
		return 0, nil, nil
	}
	s.searched = 0
	if bytes.HasPrefix(rest, []byte("\r\n")) {
		return end + 2, data[:end], nil
	}
	return min(end+1, len(data)), data[:end], nil
}

// Invisible reports whether an editor shows nothing for r. Beside blanks, that holds for
// the byte-order marks that joining files leaves behind, and for the end mark of DOS.
func Invisible(r rune) bool {
	return unicode.IsSpace(r) || r == CtrlZ || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r)
}
