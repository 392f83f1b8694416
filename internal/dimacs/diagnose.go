package dimacs

// This file says what a text is when it is not DIMACS CNF.

import (
	"bytes"
	"slices"
	"unicode/utf8"
)

const (
	maxSAT = "MaxSAT (WCNF), whose weights are not literals"
	qbf    = "QBF (QDIMACS), whose quantifiers cannot be skipped"
	xor    = "the XOR extension, whose constraints are not clauses"
	knf    = "KNF, whose cardinality constraints are not clauses"
)

// otherHeaders describes the formats that have a p line too.
var otherHeaders = map[string]string{
	"wcnf":   maxSAT,
	"qcnf":   qbf,
	"xcnf":   xor,
	"xnf":    xor,
	"knf":    knf,
	"cnf+":   "CNF+, whose cardinality constraints are not clauses",
	"gcnf":   "group CNF, whose groups are not literals",
	"inccnf": "incremental CNF (iCNF), whose cubes are not clauses",
	"dnf":    "disjunctive normal form",
	"sat":    "DIMACS SAT, a formula that is not in clauses",
	"edge":   "a DIMACS graph",
	"col":    "a DIMACS graph",
}

// otherLines describes the formats that mark lines with a letter.
var otherLines = map[byte]string{'h': maxSAT, 'a': qbf, 'e': qbf, 'x': xor, 'k': knf}

// otherStarts tells formulas of unrelated formats by their first bytes.
var otherStarts = []struct{ prefix, name string }{
	{"aag ", "an AIGER circuit"},
	{"aig ", "an AIGER circuit"},
	{"(set-", "SMT-LIB"},
	{"(declare-", "SMT-LIB"},
	{"* #variable", "a pseudo-Boolean formula (OPB)"},
}

func otherFormula(start []byte) (name string, ok bool) {
	for _, other := range otherStarts {
		if bytes.HasPrefix(start, []byte(other.prefix)) {
			return other.name, true
		}
	}
	return "", false
}

// isProof reports whether text starts with a step of a binary DRAT proof, or
// with a deletion in a text one.
func isProof(text []byte) bool {
	binary := len(text) > 0 && (text[0] == 'a' || text[0] == 'd') && slices.Contains(text, 0)
	return binary || markedLine(text) == 'd'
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
	ahead, _ := p.in.Peek(maxToken)
	text := slices.Concat(token, ahead)
	if p.numberLine != p.line {
		if markedLine(text) == 'a' && p.clauses > 0 {
			return problemAt(p.line, `a line that starts with "a" is a cube of iCNF, which needs the header "p inccnf" and a space after the "a"`)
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
	what, ok := otherFormula(text)
	advice := "convert it to plain CNF"
	switch {
	case ok:
	case text[0] == '<':
		what, advice = "a web page", "download the raw file"
	case bytes.HasPrefix(text, []byte("version https://git-lfs")):
		what, advice = "a Git LFS pointer", `fetch the file with "git lfs pull"`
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
	case token[0] == '#' || token[0] == '/' || token[0] == ';':
		return "comments start with c"
	default:
		return "write each clause as whole numbers between spaces, and end it in 0"
	}
}
