package dimacs

// Model counters and samplers take the variables that matter from comments of the forms "c ind 1 2 0"
// and "c p show 1 2 0". A solver treats these as comments, so a mistake in one does not fail the
// reading. It is recorded for the caller that asks for the projection.

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Projection is what the projection lines of an input say together.
type Projection struct {
	Variables []cnf.Var // in the input's numbering, in rising order, each once
	Warning   error     // about a line that was taken although it is flawed
	Err       error     // about a line that could not be taken
}

// projectionLines is the parser's record of the projection lines so far.
type projectionLines struct {
	Projection
	found       bool
	largest     int
	largestLine lineNumber
}

// projectionLine is what follows the keyword on one line.
type projectionLine struct {
	variables []cnf.Var
	closed    bool   // a 0 ended the list before any stray token
	stray     string // the first token that has no place in the list, quoted
	words     int    // the number of stray tokens that start with a letter
}

// isProse reports whether the line is a sentence that happens to start like a projection, such as "c
// ind 3 is the index".
func (l projectionLine) isProse() bool {
	return l.words > 1 && (!l.closed || len(l.variables) == 0)
}

// skipComment passes over the comment that starts at the next byte, and notes a projection in it.
func (p *parser) skipComment() {
	defer p.skipLine()
	if p.numberLine == p.line {
		return // A projection must have a line to itself, and this comment follows a clause.
	}
	p.skip(1)
	if next, _ := p.peek(); !isBlank(next) {
		return
	}
	// Looking at one byte first keeps files that are mostly comments fast.
	first, _ := p.skipBlanks()
	if strings.IndexByte("iIpP", first) < 0 {
		return
	}
	keyword, want := p.nextToken(), "ind"
	if isHeaderMark(keyword) {
		keyword, want = p.nextToken(), "show"
	}
	if !bytes.EqualFold(keyword, []byte(want)) {
		return
	}
	token := p.nextToken()
	if digits := bytes.TrimLeft(token, "+-"); len(digits) > 0 && isDigit(digits[0]) {
		p.projection.add(p.readProjectionLine(token), p.line)
	}
}

func (p *parser) readProjectionLine(token []byte) (l projectionLine) {
	for ; len(token) > 0; token = p.nextToken() {
		n, ok := integer(token)
		switch {
		case l.closed && startsRemark(token):
			return l
		case l.stray != "" || l.closed || !ok || n < 0 || n > cnf.MaxVars || len(token) == maxToken || len(l.variables) == p.limit.literals:
			if l.stray == "" {
				l.stray = quote(token)
			}
			if unicode.IsLetter(rune(token[0])) {
				l.words++
			}
		case n == 0:
			l.closed = true
		default:
			l.variables = append(l.variables, cnf.Var(n-1))
		}
	}
	return l
}

func startsRemark(token []byte) bool {
	return len(token) == 1 && isComment(token[0]) || strings.IndexByte("#/%;", token[0]) >= 0
}

func (s *projectionLines) add(l projectionLine, line lineNumber) {
	if l.isProse() {
		return
	}
	s.found = true
	switch {
	case l.stray != "":
		s.Err = cmp.Or(s.Err, problemAt(line, "the projection has %s, but must list variables between spaces, and end in 0", l.stray))
	case !l.closed:
		s.Warning = cmp.Or(s.Warning, problemAt(line, "the projection does not end in 0, and is taken as it stands; add the 0"))
	}
	for _, v := range l.variables {
		if number := int(v) + 1; number > s.largest {
			s.largest, s.largestLine = number, line
		}
	}
	s.Variables = append(s.Variables, l.variables...)
}

// result returns nil if the input, which has that name and so many variables, has no projection line.
func (s *projectionLines) result(name string, vars int) *Projection {
	if !s.found {
		return nil
	}
	result := s.Projection
	if s.largest > vars {
		result.Err = cmp.Or(result.Err, problemAt(s.largestLine, "the projection names variable %d, but the formula has only %d", s.largest, vars))
	}
	if result.Err != nil {
		return &Projection{Err: locate(name, result.Err)}
	}
	if result.Warning != nil {
		result.Warning = locate(name, result.Warning)
	}
	slices.Sort(result.Variables)
	result.Variables = slices.Compact(result.Variables)
	return &result
}
