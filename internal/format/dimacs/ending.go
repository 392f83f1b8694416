package dimacs

// This file checks the end of the text. That is where it shows whether a file was cut short, was
// joined to another, or has wrong counts in its header.

import "errors"

// trailer reads what follows a % or a Ctrl-Z, both of which end a formula. SATLIB files have a 0
// there, and DOS files have padding. Any other text is dropped with a warning if the header's clauses
// have all been read, and is an error otherwise.
func (p *parser) trailer(mark byte) error {
	markLine, markName := p.line, `"%"`
	if mark == ctrlZ {
		markName = "Ctrl-Z"
	}
	dropped := false
	for next, ok := p.skipSpace(); ok; next, ok = p.skipSpace() {
		if next == '%' || next == ctrlZ || next == 0 {
			p.skip(1)
			continue
		}
		if isComment(next) {
			p.skipComment()
			continue
		}
		switch token := p.nextToken(); {
		case string(token) == "0":
			continue
		case !p.header.present() || p.clauses < p.header.clauses:
			return problemAt(markLine, "%s ends the formula, but %s follows on line %d; remove one or the other (comments start with c)",
				markName, quote(token), p.line)
		case isHeaderMark(token):
			return p.secondHeader()
		case !dropped:
			dropped = true
			p.warn(p.line, "the text from %s on is ignored, since %s on line %d ends the formula; remove one or the other",
				quote(token), markName, markLine)
		}
		p.skipLine()
	}
	return p.finish()
}

func (p *parser) finish() error {
	if !p.started() {
		return errors.New("the input is empty: it has no header and no clauses; check the program that wrote it")
	}
	if p.announced || p.open || len(p.cubes) > 0 || p.listener != nil {
		if err := p.finishCubes(); err != nil || p.announced || !p.header.present() {
			return err
		}
	}
	if len(p.clause) > 0 {
		if err := p.checkOpenClause(); err != nil {
			return err
		}
		p.warn(p.numberLine, "the last clause does not end in 0, and is taken as it stands; add the 0, or check that the file is complete")
		p.endClause()
	}
	p.discountXORs()
	if err := p.checkZeros(); err != nil {
		return err
	}
	p.compareCounts()
	return nil
}

// checkZeros refuses an empty clause that the header does not count.
func (p *parser) checkZeros() error {
	if p.zeroLine != 0 && p.clauses > p.header.clauses {
		return problemAt(p.zeroLine, "a lone 0 stands among the literals, but variables count from 1, and 0 ends a clause; "+
			"number the variables from 1, or, if an empty clause is meant, count it in the header")
	}
	if p.emptyLine != 0 && p.clauses > p.header.clauses {
		return problemAt(p.emptyLine, "a lone 0 that the header does not count is either an empty clause, which makes the formula unsatisfiable, "+
			`or a stray one, such as the rest of a SATLIB trailer ("%%" and "0"); count it in the header, or remove it`)
	}
	return nil
}

// checkOpenClause accepts a last clause without its 0 only if it brings the number of clauses to what
// the header declares.
func (p *parser) checkOpenClause() error {
	switch {
	case p.clauses+1 == p.header.clauses:
		return nil
	case p.clauses == 0 && p.numberLine > p.firstLine:
		return problemAt(p.firstLine, "no clause has an end: each clause must end in 0")
	case p.clauses < p.header.clauses:
		return problemAt(p.numberLine, "the input is cut short: it ends inside clause %d of %d; fetch or write it again (each clause must end in 0)",
			p.clauses+1, p.header.clauses)
	default:
		return problemAt(p.numberLine, "the input ends inside a clause that no header counts, and may be cut short; each clause must end in 0")
	}
}

func (p *parser) compareCounts() {
	h := p.header
	if !h.present() {
		p.warn(p.firstLine, `there is no header; unless this is MaxSAT, whose lines start with a weight, add "p cnf %d %d" before the clauses`, p.largest, p.clauses)
		return
	}
	if p.excessLine != 0 {
		p.warn(p.excessLine, "the header declares %s, but the clauses use variables up to %d; correct the header", count(h.vars, "variable"), p.largest)
	}
	switch {
	case p.clauses > h.clauses && p.largest == h.vars-1:
		p.warn(h.line, "the header declares %s, but the input has %d, all of which are read; variables count from 1, "+
			"so renumber them if 0 is meant as one, and else correct the header", count(h.clauses, "clause"), p.clauses)
	case p.clauses > h.clauses:
		p.warn(h.line, "the header declares %s, but the input has %d, all of which are read; correct the header", count(h.clauses, "clause"), p.clauses)
	case p.clauses < h.clauses:
		p.warn(h.line, "the header declares %s, but the input has %d; it may be cut short, or a clause may lack its 0", count(h.clauses, "clause"), p.clauses)
	}
}
