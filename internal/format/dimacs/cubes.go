package dimacs

// iCNF (Wieringa) has the header "p inccnf", then clauses, then a line "a LITERALS 0" for each cube. Mallob's files
// have such lines after the clauses of a "p cnf".

import (
	"cmp"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// cubeList is what the parser knows about the cubes of an iCNF text.
type cubeList struct {
	wanted    bool // the caller accepts iCNF
	announced bool // the header says "p inccnf"
	open      bool // the literals that are being collected belong to a cube
	cubes     []cnf.Cube
	lateLine  lineNumber // the line of the first clause that follows a cube
}

// takesCubes reports whether an "a" can only start a cube here. Before the clauses it may be a quantifier of QBF.
func (p *parser) takesCubes() bool {
	complete := p.header.present() && (p.clauses > 0 || p.header.clauses == 0) && p.extension.otherFormat() != qbf
	return p.announced || p.wanted && complete || p.listener != nil && !p.header.present()
}

func (p *parser) startCube() error {
	if len(p.clause) > 0 || p.open {
		return problemAt(p.line, "a cube starts before the clause or cube above it has ended; end each in 0")
	}
	p.open, p.numberLine, p.firstLine = true, p.line, cmp.Or(p.firstLine, p.line)
	return nil
}

// endCube ends the cube that is being read. It is also called for a clause that follows a cube, and
// then notes the line so that finishCubes can report it.
func (p *parser) endCube() {
	if p.open {
		p.cubes = append(p.cubes, append(cnf.Cube{}, p.clause...))
	} else if p.lateLine == 0 {
		p.lateLine = p.line
	}
	p.literals += len(p.clause)
	p.open, p.clause = false, p.clause[:0]
}

func (p *parser) finishCubes() error {
	switch {
	case p.lateLine != 0:
		return problemAt(p.lateLine, "a clause comes after a cube, and may or may not be meant for that; put all clauses first, or give --each to answer each cube under the clauses before it")
	case p.open || len(p.clause) > 0:
		return problemAt(p.numberLine, "the input ends inside a clause or cube, and may be cut short; each must end in 0")
	}
	if p.announced {
		p.header.vars = p.largest
	}
	return nil
}

// startsCube reports whether the "a" line at the start of text is a cube of iCNF, and not a universal
// quantifier of QBF. Quantifiers follow a header, precede the clauses and have no signs.
func (p *parser) startsCube(text []byte) bool {
	switch {
	case p.announced || p.clauses > 0 || p.extension.saysCubes() || hasLine(text, `(?m)^a[ \t\d]*-\d`):
		return true
	case p.extension.otherFormat() == qbf || hasLine(text, `(?m)^e[ \t]+\d`):
		return false
	}
	return !p.header.present()
}

func (p *parser) strayCube() error {
	if p.started() && !p.wanted {
		return problemAt(p.line, `a line that starts with "a" is a cube of iCNF, which only solving takes; remove the cubes`)
	}
	if !p.started() {
		return problemAt(p.line, `the input starts with cubes of iCNF ("a" lines), but has no formula for them; `+
			`put the header "p inccnf" and the clauses before the cubes`)
	}
	return problemAt(p.line, `a line that starts with "a" is a cube of iCNF, which needs a space after the "a", and either the header "p inccnf" or a place after the clauses`)
}
