package magpie

import (
	"strings"
	"testing"
)

func parsed(t *testing.T, text string) *Formula {
	return must(ReadDIMACS(t.Context(), strings.NewReader(text), ReadOptions{Strict: true}))
}

func written(f *Formula) string {
	var text strings.Builder
	if err := f.WriteDIMACS(&text); err != nil {
		panic(err)
	}
	return text.String()
}

func TestAFormulaKeepsItsNumbers(t *testing.T) {
	for _, text := range []string{"p cnf 0 0\n", "p cnf 9 2\n1 -2 0\n0\n", "p cnf 200000000 1\n-7 200000000 0\n", "p inccnf\n5 900 0\na -5 0\na 0\n"} {
		if got := written(parsed(t, text)); got != text {
			t.Errorf("got %q, want %q", got, text)
		}
	}
	f := parsed(t, "p cnf 300000000 1\n-7 200000000 0\n")
	if f.Add(7) != nil || f.Add(1, 0) == nil || written(f) != "p cnf 300000000 2\n-7 200000000 0\n7 0\n" {
		t.Errorf("got %q", written(f))
	}
	if copied := *f; copied.Add(-7) == nil {
		t.Error("a copy took a clause")
	}
	if model := must(Solve(t.Context(), f, Options{})).Model; len(model) != 2 || !model.Value(7) || !model.Value(200_000_000) || model.Value(1) || model.Value(-1) {
		t.Errorf("got %v", model)
	}
}

func TestBadCubesNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"p inccnf\na 1 0\n2 0\n":    "line 3: a clause comes after a cube",
		"p inccnf\n1 0\na 1 2":      "line 3: the input ends inside",
		"p inccnf\n1 2\na 1 0\n":    "line 3: a cube starts before",
		"p inccnf 3 1\n1 0\n":       "line 1: the header has",
		"p cnf 1 1\na -1 0\n1 0\n":  `line 2: a line that starts with "a" is a cube`,
		"p inccnf\n1 0\np inccnf\n": "line 3: a second header",
	} {
		if _, err := ReadDIMACS(t.Context(), strings.NewReader(text), ReadOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
