package answer

import (
	"bytes"
	"compress/gzip"
	"errors"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/format/dimacs"
)

// check uses a formula that is renumbered, and has unused variables.
func check(t *testing.T, output string) (int, error) {
	t.Helper()
	f, err := dimacs.Read(t.Context(), strings.NewReader("p cnf 900 2\n1 -70 0\n70 800 0\n"), dimacs.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return Check(t.Context(), f, nil, strings.NewReader(output))
}

func TestRightModels(t *testing.T) {
	for output, want := range map[string]int{
		"c hello\ns SATISFIABLE\nv 1 70\nv\nv -800 900 0\nc bye\n": 1,
		"Solver 1.0\n12 34\ns SATISFIABLE\r\nv\t1 800 0\r\n5 s\n":  1,
		"SAT\n-1 -70 800 0\n":             1,
		"\ufeff1\n1\n70":                  1,
		"s SATISFIABLE\rv 1 70 0\r":       1,
		"c one\rc two\r\nSAT\n1 70 0\x1a": 1,
		"c joined\n\ufeffv 1 70 0\n":      1,
		"1\x00 \x007\x000\x00":            1,
		"v 1 70 0\nv -1 -70 800 0\n":      2,
		"c note\nsat\n1 70 0 -70 800\n":   2,
	} {
		if got, err := check(t, output); got != want || err != nil {
			t.Errorf("%q: got %d, %v", output, got, err)
		}
	}
}

func TestWrongModels(t *testing.T) {
	for output, want := range map[string]string{
		"c\nv -1 70 0\n":              `line 2: its model does not satisfy clause 1, "1 -70 0"`,
		"c\r\nc\rv -1 70 0\r":         "line 3: its model",
		"1":                           `clause 2, "70 800 0"`,
		"v 1 70 0\nv 800 0\n":         "clause 1",
		"1 70 0\nv 0\n":               "clause 1",
		"v 1 70 900 -900 0\n":         "both 900 and -900",
		"v 1 70 901 0\n":              `"901", which is no literal`,
		"1 70 0\nthanks\n":            `line 2: its model holds "thanks"`,
		"s UNSATISFIABLE\nv 1 70 0\n": "the answer is UNSATISFIABLE",
		"INDET\n":                     "the answer is INDET",
		"s SATISFIABLE\n":             "is missing",
		"":                            "is missing",
	} {
		_, err := check(t, output)
		if _, bad := errors.AsType[BadModel](err); !bad || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", output, err, want)
		}
	}
}

func TestCompressedOutput(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write([]byte("v " + strings.Repeat("-1 -70 800 ", 5000))); errors.Join(err, w.Close()) != nil {
		t.Fatal("cannot compress")
	}
	if _, err := check(t, packed.String()); err != nil {
		t.Error(err)
	}
	if _, err := check(t, packed.String()[:packed.Len()-12]); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("got %v", err)
	}
}
