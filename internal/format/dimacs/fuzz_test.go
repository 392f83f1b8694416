package dimacs

import (
	"bytes"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
)

func addFixtures(f *testing.F) {
	for _, file := range must(os.ReadDir(inputs)) {
		if data := fixture(file.Name()); len(data) < 200 {
			f.Add(data)
		}
	}
}

// FuzzRead compares the reader with a slow one that follows docs/input.md.
func FuzzRead(f *testing.F) {
	addFixtures(f)
	f.Add([]byte("p cnf 536870911 2 c\n1 -536870911 +12345678 0 -007 c x\r1234567 0\n%\n0\n1 0\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		got := readBytes(t, data)
		if got.err != nil && strings.ContainsFunc(got.err.Error(), func(r rune) bool { return r < ' ' || r > '~' }) {
			t.Fatalf("the message is unsafe to print: %q", got.err)
		}
		// Recognising the format fills the first buffer, so blanks in front push the text into later reads.
		shifted := append(bytes.Repeat([]byte{' '}, signatureSize), data...)
		whole, bytewise := readBytes(t, shifted), readFrom(t, inPieces(shifted, 1))
		if whole.String() != bytewise.String() {
			t.Fatalf("the fast path gave %+v, the slow one %+v", whole, bytewise)
		}
		want, ok := referenceRead(string(data))
		if ok != (whole.err == nil) || ok && (!whole.holds(want.clauses) || whole.declared != want.largest || want.warns != (whole.warnings != nil)) {
			t.Fatalf("got %+v, want %+v (accepted: %t)", whole, want, ok)
		}
	})
}

var (
	referenceLineEnd = regexp.MustCompile("\r\n|\r|\n")
	referenceHeader  = regexp.MustCompile(`^[pP] [cC][nN][fF] (\d{1,63}) (\d{1,63})$`)
	referenceToken   = regexp.MustCompile("^[^ \t\v\f\x1a]+")
	referenceBlanks  = regexp.MustCompile("^[ \t\v\f\ufeff]*")
	referenceFiller  = regexp.MustCompile("^[ \t\v\f\ufeff%\x1a\x00]*")
)

type reference struct {
	clauses               [][]int
	open                  []int
	vars, count, largest  int
	headed, ended, warns  bool
	numbers, numberOnLine bool
}

func referenceRead(text string) (r reference, ok bool) {
	for _, line := range referenceLineEnd.Split(text, -1) {
		r.numberOnLine = false
		if !r.line(line) {
			return r, false
		}
	}
	if len(r.open) > 0 {
		r.clauses, r.warns = append(r.clauses, r.open), true
		if len(r.clauses) != r.count {
			return r, false
		}
	}
	for _, c := range r.clauses {
		if len(c) == 0 && len(r.clauses) > r.count {
			return r, false
		}
	}
	r.warns = r.warns || !r.headed || r.largest > r.vars || len(r.clauses) != r.count
	r.largest = max(r.largest, r.vars)
	return r, r.headed || r.numbers
}

func cutToken(line string) (token, rest string) {
	line = referenceBlanks.ReplaceAllString(line, "")
	token = referenceToken.FindString(line)
	return token, line[len(token):]
}

func (r *reference) line(line string) bool {
	if r.ended {
		return r.trailer(line)
	}
	token, rest := cutToken(line)
	switch {
	case token == "" && rest == "":
		return true
	case token == "" || token[0] == '%':
		r.ended = true
		return r.trailer(line)
	case token[0] == 'c' || token[0] == 'C':
		return len(token) == 1 || len(r.open) == 0 || !r.numberOnLine
	case token == "p" || token == "P":
		return r.header(token, rest)
	}
	n, err := strconv.Atoi(token)
	if err != nil || len(token) > 63 || n > cnf.MaxVars || n < -cnf.MaxVars || n == 0 && token[0] != '0' {
		return false
	}
	r.numbers, r.numberOnLine, r.largest = true, true, max(r.largest, n, -n)
	if n == 0 {
		r.clauses, r.open = append(r.clauses, r.open), nil
	} else {
		r.open = append(r.open, n)
	}
	return r.line(rest)
}

func (r *reference) header(joined, rest string) bool {
	for range 3 {
		var token string
		token, rest = cutToken(rest)
		joined += " " + token
	}
	match := referenceHeader.FindStringSubmatch(joined)
	if match == nil || r.headed || r.numbers {
		return false
	}
	r.headed = true
	r.vars, _ = strconv.Atoi(match[1]) // an overflow gives the largest int
	r.count, _ = strconv.Atoi(match[2])
	extra, _ := cutToken(rest)
	return r.vars <= cnf.MaxVars && r.count <= cnf.MaxClauses && (extra == "" || extra[0] == 'c' || extra[0] == 'C') && r.line(rest)
}

func (r *reference) trailer(line string) bool {
	token, rest := cutToken(referenceFiller.ReplaceAllString(line, ""))
	switch {
	case token == "" || token[0] == 'c' || token[0] == 'C':
		return true
	case token == "0":
		return r.trailer(rest)
	}
	r.warns = true
	return r.headed && len(r.clauses) >= r.count && token != "p" && token != "P"
}
