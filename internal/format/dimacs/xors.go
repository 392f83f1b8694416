package dimacs

// CryptoMiniSat's line "x1 2 -3 0", or "x 1 2 -3 0", says that an odd number of its literals hold.

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf/xors"
)

// xorList is what the parser knows about the XOR lines of a text.
type xorList struct {
	takesXORs bool
	inXOR     bool // the literals that are being collected belong to one
	xors      []xors.XOR
}

// startsXOR needs a header, since other formats have lines like these too.
func (p *parser) startsXOR(token []byte) bool {
	if !p.takesXORs || token[0] != 'x' || !p.header.present() || p.numberLine == p.line || len(token) == maxToken {
		return false
	}
	_, number := integer(token[1:])
	return number || len(token) == 1
}

func (p *parser) startXOR(token []byte) error {
	if len(p.clause) > 0 || p.open {
		return problemAt(p.line, "an XOR starts before the line above it has ended; end each in 0")
	}
	first := slices.Clone(token[1:])
	if len(first) == 0 {
		first = p.nextToken()
	}
	if n, number := integer(first); !number || n == 0 {
		return problemAt(p.line, "an XOR has no literal after its x; give one, or remove the line")
	}
	p.inXOR = true
	return p.word(first)
}

func (p *parser) endXOR() {
	p.xors = append(p.xors, xors.XOR(slices.Clone(p.clause)))
	p.clauses++
	p.literals += len(p.clause)
	p.inXOR, p.clause = false, p.clause[:0]
}

// discountXORs allows a header that counts only the clauses, unless that would explain away a stray 0.
func (p *parser) discountXORs() {
	if p.clauses-len(p.xors) == p.header.clauses && p.emptyLine == 0 {
		p.clauses = p.header.clauses
	}
}
