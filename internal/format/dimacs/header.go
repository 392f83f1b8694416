package dimacs

import (
	"bytes"

	"github.com/magpie-sat/magpie/internal/cnf"
)

const headerForm = `"p cnf VARIABLES CLAUSES"`

// header is what the p line claims. The counts may be wrong, so no memory is allocated on their word.
type header struct {
	line          lineNumber
	vars, clauses int
}

func (h header) present() bool { return h.line != 0 }

func isHeaderMark(token []byte) bool { return string(token) == "p" || string(token) == "P" }

// readHeader reads what follows the p.
func (p *parser) readHeader() error {
	format := p.nextToken()
	cubes := p.wanted && bytes.EqualFold(format, []byte("inccnf"))
	if name, ok := otherHeaders[string(bytes.ToLower(format))]; ok && !cubes {
		return problemAt(p.line, "the header names the format %s: %s; convert it to plain CNF", quote(format), name)
	}
	switch {
	case !cubes && !bytes.EqualFold(format, []byte("cnf")):
		return p.badHeader(format, `"cnf"`)
	case p.header.present():
		return p.secondHeader()
	case p.started():
		return problemAt(p.line, "the header comes after numbers on line %d; move it to the top, or start that line with c if it is a comment", p.firstLine)
	case cubes:
		p.announced, p.header = true, header{p.line, cnf.MaxVars, p.limit.clauses}
		if !p.atLineEnd() {
			return problemAt(p.line, `the header has %s after "p inccnf", which takes no counts; remove them`, quote(p.nextToken()))
		}
		return nil
	}
	vars, err := p.headerCount("variables", cnf.MaxVars)
	if err != nil {
		return err
	}
	clauses, err := p.headerCount("clauses", p.limit.clauses)
	if err != nil {
		return err
	}
	if !p.atLineEnd() {
		return p.badHeader(p.nextToken(), "the end of the line")
	}
	p.header = header{p.line, vars, clauses}
	return nil
}

func (p *parser) atLineEnd() bool {
	next, ok := p.skipBlanks()
	return !ok || isLineEnd(next) || isComment(next) || next == ctrlZ
}

func (p *parser) headerCount(what string, limit int) (int, error) {
	token := p.nextToken()
	n, ok := natural(token)
	switch {
	case ok && n > limit:
		return 0, problemAt(p.line, "the header declares %s %s, past the limit of %d; correct it, or use a smaller encoding",
			quote(token), what, limit)
	case !ok || len(token) == maxToken:
		return 0, p.badHeader(token, "the number of "+what)
	}
	return n, nil
}

func (p *parser) badHeader(token []byte, want string) error {
	found := "nothing"
	if len(token) > 0 {
		found = quote(token)
	}
	return problemAt(p.line, "the header has %s in place of %s; write it as %s", found, want, headerForm)
}

func (p *parser) secondHeader() error {
	return problemAt(p.line, "a second header, after the one on line %d; keep one formula in a file, under one header", p.header.line)
}
