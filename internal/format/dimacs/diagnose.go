package dimacs

// This file says what a text is when it is not DIMACS CNF.

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	maxSAT   = "MaxSAT (WCNF), whose weights are not literals"
	qbf      = "QBF (QDIMACS), whose quantifiers cannot be skipped"
	xor      = "the XOR extension, whose constraints are not clauses"
	knf      = "KNF, whose cardinality constraints are not clauses"
	cnfPlus  = "CNF+, whose cardinality constraints are not clauses"
	groupCNF = "group CNF, whose groups are not literals"
	dnf      = "disjunctive normal form"
	graph    = "a DIMACS graph"
	opb      = "a pseudo-Boolean formula (OPB)"
	wbo      = "a weighted pseudo-Boolean formula (WBO, a kind of OPB)"
	smtLib   = "SMT-LIB"
	aiger    = "an AIGER circuit"
)

// otherHeaders describes the formats that have a p line too.
var otherHeaders = map[string]string{
	"wcnf":   maxSAT,
	"qcnf":   qbf,
	"xcnf":   xor,
	"xnf":    xor,
	"knf":    knf,
	"cnf+":   cnfPlus,
	"gcnf":   groupCNF,
	"inccnf": "incremental CNF (iCNF), whose cubes are not clauses",
	"dnf":    dnf,
	"sat":    "DIMACS SAT, a formula that is not in clauses",
	"edge":   graph,
	"col":    graph,
}

// otherLines describes the formats that mark lines with a letter.
var otherLines = map[byte]string{'h': maxSAT, 'a': qbf, 'e': qbf, 'x': xor, 'k': knf}

// otherSigns holds, for each unrelated format, a pattern for a line that only this format has. That
// line need not be the first, since each format has comments of its own. The patterns are compiled
// only when they are needed, so that they do not slow down the start of the solver.
var otherSigns = []struct{ pattern, name string }{
	{`\Aa[ai]g `, aiger},
	{`(?m)^[ \t]*\((set-|declare-)`, smtLib},
	{`(?m)^[ \t]*soft:[ \t\d]*;`, wbo},
	{`(?m)^\* *#variable|^[ \t]*(min|max):.*x\d|^[-+~*\d \tx]*x\d+[ \t]*[<>]?=[ \t]*[-+]?\d+[ \t]*;`, opb},
}

// hasLine reports whether the pattern matches, whichever line ends the text has.
func hasLine(text []byte, pattern string) bool {
	return regexp.MustCompile(pattern).MatchString(strings.ReplaceAll(string(text), "\r", "\n"))
}

// otherFormula returns the name of the format that the start of a text shows, or "".
func otherFormula(start []byte) string {
	start = start[:min(len(start), bufferSize)]
	for _, other := range otherSigns {
		if hasLine(start, other.pattern) {
			return other.name
		}
	}
	return ""
}

// isProof reports whether text starts with a step of a binary DRAT proof, or
// with a deletion or Glucose's announcement in a text one.
func isProof(text []byte) bool {
	binary := len(text) > 0 && isStepMark(text[0]) && slices.Contains(text, 0)
	return binary || markedLine(text) == 'd' || bytes.HasPrefix(text, []byte("o proof "))
}

// markedLine returns the letter of a line such as "h 1 2 0" or "x1 2 0", else 0.
func markedLine(line []byte) byte {
	if len(line) == 0 {
		return 0
	}
	if rest := bytes.TrimLeft(line[1:], " \t-"); len(rest) == 0 || !isDigit(rest[0]) {
		return 0
	}
	return line[0]
}

// unexpected explains a token that has no place in a formula.
func (p *parser) unexpected(token []byte) error {
	ahead := p.buffered()
	if p.listener == nil {
		ahead, _ = p.in.Peek(bufferSize)
	}
	rest := slices.Concat(token, ahead)
	text := rest[:len(token)+min(len(ahead), maxToken)]
	if what := otherFormula(rest); what != "" && !p.header.present() {
		return problemAt(p.line, "this is not DIMACS CNF, but looks like %s; convert it to plain CNF", what)
	}
	if p.numberLine != p.line {
		if markedLine(text) == 'a' && p.startsCube(rest) {
			return p.strayCube()
		}
		if name, ok := otherLines[markedLine(text)]; ok {
			return problemAt(p.line, "a line that starts with %s belongs to %s; convert the formula to plain CNF", quote(token[:1]), name)
		}
		if !p.header.present() && isProof(text) {
			return problemAt(p.line, "this is not DIMACS CNF, but looks like a DRAT proof; name the formula first and the proof second")
		}
	}
	switch {
	case !p.started():
		return p.notDIMACS(text)
	case string(token) == "-" && len(ahead) == 0:
		return problemAt(p.line, "the input is cut short: it ends inside a literal; fetch or write it again")
	default:
		return problemAt(p.line, "%s is not a literal; %s", quote(token), remedy(token))
	}
}

func (p *parser) notDIMACS(text []byte) error {
	var what, advice string
	switch misnamed := p.checkName(); {
	case text[0] == '<':
		what, advice = "a web page", "download the raw file"
	case bytes.HasPrefix(text, []byte("version https://git-lfs")):
		what, advice = "a Git LFS pointer", `fetch the file with "git lfs pull"`
	case misnamed != nil:
		return misnamed
	default:
		if end := bytes.IndexAny(text, "\r\n"); end >= 0 {
			text = text[:end]
		}
		return problemAt(p.line, "this is not DIMACS CNF: found %s in place of the header %s; check the file (comments start with c)",
			quote(text), headerForm)
	}
	return problemAt(p.line, "this is not DIMACS CNF, but looks like %s; %s", what, advice)
}

func remedy(token []byte) string {
	switch {
	case slices.Contains(token, 0):
		return "NUL bytes mean that the file is damaged or mixes encodings: write it again"
	case slices.Max(token) >= utf8.RuneSelf:
		return "outside comments, use only ASCII digits, spaces and minus signs"
	case string(token) == "-0" || string(token) == "+0":
		return "variables count from 1, and a 0 without a sign ends a clause"
	case string(token) == "<=" || string(token) == ">=":
		return "cardinality constraints (CNF+) are not clauses, so convert the formula to plain CNF"
	case token[0] == '*' || token[0] == '#' || token[0] == '/' || token[0] == ';':
		return "comments start with c"
	default:
		return "write each clause as whole numbers between spaces, and end it in 0"
	}
}
