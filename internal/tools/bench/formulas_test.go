package bench

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestFindAndExpect(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, path := range []string{"d/a.cnf.xz", "d/b.CNF", "d/e/b.CNF", "d/notes.txt", "odd", "none/notes.txt"} {
		write(t, path, "")
	}
	write(t, "index", "\ufeffanswer\ttier\tname\r\nSAT\t\ta.cnf\r\n\r\nunsat\tx\tb.CNF.gz\r\n?\tx\tother\r\n")
	formulas, err := Find([]string{"odd", "d", "./d/a.cnf.xz"})
	if err != nil {
		t.Fatal(err)
	}
	unlisted, err := Expect(formulas, "index")
	if err != nil || !slices.Equal(unlisted, []string{"odd"}) {
		t.Errorf("got unlisted %q and %v", unlisted, err)
	}
	first, second := filepath.Join("d", "b.CNF"), filepath.Join("d", "e", "b.CNF")
	want := []Formula{{"odd", "odd", Unknown}, {"a.cnf", filepath.Join("d", "a.cnf.xz"), Sat}, {first, first, Unsat}, {second, second, Unsat}}
	if !slices.Equal(formulas, want) {
		t.Errorf("got %v, want %v", formulas, want)
	}
	for _, path := range []string{"none", "missing.cnf"} {
		if _, err := Find([]string{path}); err == nil || !strings.Contains(err.Error(), path) {
			t.Errorf("%s gave %v", path, err)
		}
	}
}

func TestBadIndexNamesTheLine(t *testing.T) {
	for content, want := range map[string]string{
		"name,result\n":                    ":1: the header",
		"name\tanswer\na SAT\n":            ":2: the line lacks",
		"name\tanswer\n\na\tyes\n":         ":3: the answer must",
		"name\tanswer\na\tSAT\na\tUNSAT\n": ":3: a is listed before",
	} {
		_, err := Expect(nil, write(t, filepath.Join(t.TempDir(), "index"), content))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", content, err, want)
		}
	}
}

func TestAnIndexAsPeopleSaveIt(t *testing.T) {
	wide := "\xff\xfe" + strings.Join(strings.Split("name\tanswer\r\na.cnf\tUNSAT\r\n", ""), "\x00") + "\x00"
	for _, content := range []string{
		wide,
		"name\tanswer\ra.cnf\tUNSAT\r",
		"sep=;\nName;Answer\na.cnf;unsat\n;\n",
		"\"name\",\"note\",\"answer\"\n\"a.cnf\",\"x, y\",\"UNSAT\"\n",
		"Known answers\n\n# Exported: 2021\nname\tanswer\n# easy ones\na.cnf\tUNSAT.\nname\tanswer\n",
		"name\tnote\tanswer\na.cnf\t\"open, 5\tUNSAT\n",
	} {
		formulas := []Formula{{Path: "a.cnf"}}
		_, err := Expect(formulas, write(t, filepath.Join(t.TempDir(), "index"), content))
		if err != nil || formulas[0].Expected != Unsat {
			t.Errorf("%q gave %v, %v", content, formulas, err)
		}
	}
}
