package proof

import (
	"io"
	"strconv"
)

// Text returns a writer that converts binary DRAT to text DRAT, and writes that to out. The binary
// data may come in pieces that are cut anywhere, even within a literal.
func Text(out io.Writer) io.Writer { return &speller{out: out} }

type speller struct {
	out    io.Writer
	text   []byte
	inStep bool
	number number
	shift  uint
}

func (s *speller) Write(binary []byte) (int, error) {
	text := s.text[:0]
	for _, b := range binary {
		switch {
		case !s.inStep:
			s.inStep = true
			if b == deletion {
				text = append(text, "d "...)
			}
		case b == 0:
			text, s.inStep = append(text, "0\n"...), false
		case b >= 0x80:
			s.number |= number(b&0x7f) << s.shift
			s.shift += 7
		default:
			n := s.number | number(b)<<s.shift
			s.number, s.shift = 0, 0
			if n&1 != 0 {
				text = append(text, '-')
			}
			text = append(strconv.AppendUint(text, uint64(n>>1), 10), ' ')
		}
	}
	s.text = text
	if _, err := s.out.Write(text); err != nil {
		return 0, err
	}
	return len(binary), nil
}
