package dimacs

// CryptoMiniSat's line "x1 2 -3 0", or "x 1 2 -3 0", says that an odd number of its literals hold.

import (
	"cmp"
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

// readXOR wants the 0 on the same line. As a header need not count the XORs, nothing else would show that one has swallowed a clause.
func (p *parser) readXOR(token []byte) error {
	if len(p.clause) > 0 || p.open {
		return problemAt(p.line, "an XOR starts before the line above it has ended; end each in 0")
	}
	if len(p.cubes) > 0 {
		return problemAt(p.line, "an XOR comes after a cube, and may or may not be meant for that; put all cubes last")
	}
	first := slices.Clone(token[1:])
	if len(first) == 0 {
		first = p.nextToken()
	}
	if n, number := integer(first); !number || n == 0 {
		return problemAt(p.line, "an XOR has no literal after its x; give one, or remove the line")
	}
	p.inXOR = true
	err := p.word(first)
	for p.inXOR && err == nil {
		if p.atLineEnd() {
			return problemAt(p.line, "an XOR does not end in 0 on its own line; add the 0, or join its lines")
		}
		err = cmp.Or(p.word(p.nextToken()), p.checkCapacity())
	}
	return err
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
