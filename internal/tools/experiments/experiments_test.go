package main

import (
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func contentOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestThePageIsMadeAgainFromTheJournal(t *testing.T) {
	dir := t.TempDir()
	o := options{magpie: filepath.Join(dir, "magpie.exe"), paper: dir, out: dir, journal: filepath.Join(dir, "journal"), tiny: true}
	if out, err := exec.Command("go", "build", "-o", o.magpie, "../../../cmd/magpie").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	if err := os.WriteFile(filepath.Join(dir, "uuf50-01.cnf"), []byte("p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	generated := func() string {
		if err := o.run(t.Context(), io.Discard); err != nil {
			t.Fatal(err)
		}
		return contentOf(t, filepath.Join(dir, "experiments.md"))
	}
	page := generated()
	plots := regexp.MustCompile(`experiments/.*\.svg`).FindAllString(page, -1)
	if len(plots) != 7 || strings.Contains(page, "n/a") || !strings.Contains(page, "| uuf50-01 (UNSAT) |") {
		t.Errorf("got %s", page)
	}
	for _, path := range plots {
		if !strings.HasPrefix(contentOf(t, filepath.Join(dir, path)), "<svg") {
			t.Errorf("%s is no SVG", path)
		}
	}
	o.magpie += ".absent"
	if again := generated(); again != page {
		t.Errorf("the page became %s", again)
	}
}

func TestMissingFormulasAreNamed(t *testing.T) {
	for dir, want := range map[string]string{"absent": `no folder "absent"`, "../../../testdata/inputs": "lacks uuf50-01.cnf"} {
		if err := (options{paper: dir}).run(t.Context(), io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestVerdictsFollowTheFigures(t *testing.T) {
	for i, c := range [][2]verdict{
		{below(1, 2), agrees}, {below(2, 1), differs}, {below(1, 1.05), unclear}, {below(math.NaN(), 1), unclear},
		{all(agrees, unclear), unclear}, {all(unclear, differs), differs}, {all(agrees, agrees), agrees},
	} {
		if c[0] != c[1] {
			t.Errorf("case %d gave %s, want %s", i, c[0], c[1])
		}
	}
}

func TestExpectedLeast(t *testing.T) {
	// Three of the four pairs of draws hold a 1.
	if got := expectedLeast([]float64{1, 5}, 2); got != 2 {
		t.Errorf("got %v, want 2", got)
	}
}
