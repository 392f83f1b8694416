package dimacs

import (
	"encoding/binary"
	"math/bits"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// lookahead is the most text that one number needs: a sign, nine digits and the byte after them.
const lookahead = 11

// scanClauses is the fast path: it takes numbers, blanks and line ends straight from the buffer. It
// stops before anything else, and before a number that needs a warning or an error, so that
// parser.word decides all doubtful cases.
func (p *parser) scanClauses() {
	if p.firstLine == 0 {
		return
	}
	bound := uint64(cnf.MaxVars)
	if p.excessLine == 0 {
		bound = uint64(p.header.vars)
	}
	text := p.buffered()
	largest, i := uint64(p.largest), 0
	for i+lookahead <= len(text) {
		ahead := text[i : i+lookahead : i+lookahead]
		first := ahead[0]
		if first <= ' ' {
			if first == '\n' || first == '\r' && ahead[1] != '\n' {
				p.line++
			} else if first != '\r' && !isBlank(first) {
				break
			}
			i++
			continue
		}
		negative := 0
		// This compiles without a branch. Signs are as good as random, so a branch would often be
		// mispredicted.
		if first == '-' {
			negative = 1
		}
		n, digits := leadingDigits(binary.LittleEndian.Uint64(ahead[negative:]))
		length := negative + digits
		after := ahead[length]
		if isDigit(after) {
			n = n*10 + uint64(after-'0')
			length++
			after = ahead[length]
		}
		if after != ' ' && after != '\t' && !isLineEnd(after) {
			break
		}
		if n > bound || n == 0 && (negative != 0 || len(p.clause) == 0) {
			break
		}
		if n != 0 {
			largest = max(largest, n)
			p.clause = append(p.clause, cnf.Var(n-1).Pos()|cnf.Lit(negative))
		} else {
			p.largest = int(largest)
			p.endClause()
		}
		p.numberLine = p.line
		i += length
		if after == ' ' {
			i++
		}
	}
	p.largest = int(largest)
	p.skip(i)
}

// leadingDigits converts the digits at the start of eight bytes of text, which are loaded
// little-endian. It works on all eight bytes at once, and so needs no branch on how many are digits.
func leadingDigits(text uint64) (n uint64, digits int) {
	const each = 0x0101010101010101
	text ^= '0' * each
	// Digits are now the bytes 0 to 9. Adding 0x76 sets the top bit of a byte that is 10 or more, so
	// the lowest top bit marks the first byte that is no digit.
	digits = bits.TrailingZeros64((text+0x76*each|text)&(0x80*each)) / 8
	text <<= uint(64 - 8*digits)
	text = (text*10 + text>>8) & 0x00ff00ff00ff00ff
	text = (text*100 + text>>16) & 0x0000ffff0000ffff
	return (text*10000 + text>>32) & 0xffffffff, digits
}
