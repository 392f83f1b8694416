package dimacs

import (
	"cmp"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// capacity is the most that a formula may hold.
type capacity struct{ clauses, literals int }

// parser turns text into clauses. It leaves plain numbers to scanClauses, and
// takes everything else a token at a time.
type parser struct {
	scanner
	limit    capacity
	header   header
	builder  cnf.Builder
	warnings []error
	cubeList
	xorList
	conversation

	extension  extension
	projection projectionLines

	clause     cnf.Clause // the literals since the last 0
	clauses    int
	literals   int        // the number of literals in the clauses that have ended
	largest    int        // the largest variable so far
	firstLine  lineNumber // of the first number
	numberLine lineNumber // of the latest number
	excessLine lineNumber // of the first variable past the header's count
	emptyLine  lineNumber // of the latest empty clause
	zeroLine   lineNumber // of the first empty clause that shares its line with other numbers
}

func (p *parser) parse() error {
	for {
		p.scanClauses()
		if err := cmp.Or(p.refusal, p.checkToldZeros(), p.checkCapacity()); err != nil {
			return err
		}
		next, ok := p.skipSpace()
		var err error
		switch {
		case !ok:
			return p.finish()
		case next == '%' || next == ctrlZ:
			return p.trailer(next)
		case isComment(next):
			err = p.comment()
		default:
			err = p.word(p.nextToken())
		}
		if err != nil {
			return err
		}
	}
}

// started reports whether anything so far shows the text to be DIMACS.
func (p *parser) started() bool { return p.header.present() || p.firstLine != 0 }

// comment skips the rest of the line. In the middle of a clause, only a c that stands alone starts a
// comment. If the typing error "c3 0" were skipped, the clause would lose its 0 and be joined to the
// next.
func (p *parser) comment() error {
	if len(p.clause) == 0 || p.numberLine != p.line {
		p.skipComment()
		return nil
	}
	token := p.nextToken()
	if len(token) > 1 {
		return p.unexpected(token)
	}
	p.skipLine()
	return nil
}

func (p *parser) word(token []byte) error {
	if isHeaderMark(token) {
		return p.readHeader()
	}
	if string(token) == "a" && p.takesCubes() {
		return p.startCube()
	}
	if len(token) > 0 && p.startsXOR(token) {
		return p.readXOR(token)
	}
	n, ok := integer(token)
	size := max(n, -n)
	switch misnamed := p.checkName(); {
	case ok && misnamed != nil:
		return misnamed
	case ok && size > cnf.MaxVars:
		return problemAt(p.line, "the literal %s is past the limit of %d variables; number the variables from 1 without gaps",
			quote(token), cnf.MaxVars)
	case !ok || len(token) == maxToken:
		return p.unexpected(token)
	}
	if n == 0 && len(p.clause) == 0 && !p.open {
		p.noteLoneZero()
	}
	p.numberLine = p.line
	if p.firstLine == 0 {
		p.firstLine = p.line
	}
	if n == 0 {
		p.endClause()
		return nil
	}
	if size > p.header.vars && p.excessLine == 0 {
		p.excessLine = p.line
	}
	p.largest = max(p.largest, size)
	p.clause = append(p.clause, cnf.FromDimacs(n))
	return nil
}

// noteLoneZero remembers the line of a 0 that ends an empty clause but shares its line with other
// numbers. That suggests a formula which counts its variables from 0.
func (p *parser) noteLoneZero() {
	lastOnLine := p.atLineEnd()
	if p.zeroLine == 0 && (p.numberLine == p.line || !lastOnLine) {
		p.zeroLine = p.line
	}
}

func (p *parser) endClause() {
	if p.listener != nil {
		p.tell()
		return
	}
	if p.open || len(p.cubes) > 0 {
		p.endCube()
		return
	}
	if p.inXOR {
		p.endXOR()
		return
	}
	if len(p.clause) == 0 {
		p.emptyLine = p.line
	}
	p.builder.Add(p.clause)
	p.clauses++
	p.literals += len(p.clause)
	p.clause = p.clause[:0]
}

// checkCapacity refuses a formula that has grown past the limits. It runs at least once for each
// buffer of text, so the formula cannot get far past them.
func (p *parser) checkCapacity() error {
	switch {
	case p.clauses > p.limit.clauses:
		return problemAt(p.numberLine, "the formula is past the limit of %d clauses; use a smaller encoding", p.limit.clauses)
	case p.literals+len(p.clause) > p.limit.literals:
		return problemAt(p.numberLine, "the formula is past the limit of %d literals; use a smaller encoding", p.limit.literals)
	}
	return nil
}

func (p *parser) warn(line lineNumber, format string, args ...any) {
	p.warnings = append(p.warnings, problemAt(line, format, args...))
}
