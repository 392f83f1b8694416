package dimacs

import (
	"bytes"
	"encoding/binary"
	"os"
	"strings"
	"testing"
)

func TestEveryFixtureLooksLikeAFormula(t *testing.T) {
	others := map[string]bool{"bad-empty.cnf": true, "bad-web-page.cnf": true}
	for _, file := range must(os.ReadDir(inputs)) {
		name := file.Name()
		if strings.Contains(name, ".cnf") && LooksLikeFormula(bytes.NewReader(fixture(name))) == others[name] {
			t.Errorf("%s: got %t", name, others[name])
		}
	}
}

func TestLooksLikeFormula(t *testing.T) {
	for name, test := range map[string]struct {
		text string
		want bool
	}{
		"hard clauses":      {"h 1 2 0\n", true},
		"title first":       {"My formula\n" + sampleText, true},
		"long comment":      {strings.Repeat("c", 2*sampleSize) + "\n" + sampleText, true},
		"dependency QBF":    {"p cnf 2 1\nd 1 2 0\n", true},
		"binary AIGER":      {"aig 1 1 0 1 0\n\x00", true},
		"UTF-16, no mark":   {string(inUTF16(sampleText, binary.BigEndian)), true},
		"zip":               {string(inZip(sampleText)), true},
		"tar":               {string(inTar(sampleText)), true},
		"no deletions":      {"1 2 0\n0\n", true},
		"empty":             {"", false},
		"blank":             {"\n", false},
		"prose":             {"old notes\n", false},
		"solver output":     {"c magpie\ns SATISFIABLE\nv 1 0\n", false},
		"text proof":        {"c proof\n1 2 0\nd 1 2 0\n0\n", false},
		"binary proof":      {"a\x02\np \x00d\x02\x00a\x00", false},
		"binary deletion":   {"d\x82\x01\x00", false},
		"binary refutation": {"a\x00", false},
	} {
		for _, data := range [][]byte{[]byte(test.text), packGzip([]byte(test.text))} {
			if got := LooksLikeFormula(bytes.NewReader(data)); got != test.want {
				t.Errorf("%s: got %t", name, got)
			}
		}
	}
}

func TestLooksLikeFormulaReadsOnlyTheStart(t *testing.T) {
	if !LooksLikeFormula(endless(nil, []byte(padding))) {
		t.Error("comments may yet lead to a formula")
	}
}

func TestAPageIsNoFormula(t *testing.T) {
	if LooksLikeFormula(strings.NewReader("<svg>\np { margin: 0 }\n1 2 0\n")) {
		t.Error("it was taken for one")
	}
}

func TestATableIsNoFormula(t *testing.T) {
	if LooksLikeFormula(strings.NewReader("formula,seconds\nx1.cnf,0.5\n")) {
		t.Error("it was taken for one")
	}
}

func TestIsTextProof(t *testing.T) {
	for _, test := range []struct {
		name, text string
		want       bool
	}{
		{"p", "2 0\n0\n", true},
		{"p", strings.Repeat("1 2 0\n", sampleSize/5) + "d 1 2 0\n", true},
		{"p.cnf.gz", "2 0\n0\n", false},
		{"p.drat", "-2 0\n1 0\n", false},
		{"p", "1 2 0\n%\n0\n", false},
		{"p", "p cnf 1 1\n0\n", false},
	} {
		if got := IsTextProof(bytes.NewReader(packGzip([]byte(test.text))), test.name); got != test.want {
			t.Errorf("%s, %.20q: got %t", test.name, test.text, got)
		}
	}
}
