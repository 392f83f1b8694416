package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/format/dimacs"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

func modelsIn(t *testing.T, path string) int {
	t.Helper()
	f, err := dimacs.ReadFile(t.Context(), path, dimacs.Options{Strict: true})
	if err != nil {
		t.Fatal(err)
	}
	return oracle.Enumerate(f).Count(nil) << (f.Declared() - f.Vars())
}

func TestSplitKeepsEachModelOnce(t *testing.T) {
	const sparse = "p cnf 22 2\n9 -15 0\n15 20 0\n"
	for _, input := range []string{
		familyFile(t, gen.Random{Vars: 18, Clauses: 50, K: 3, Seed: 1}), tempFile(t, sparse),
		cleanSat, cleanUnsat, inputPath("no-clauses.cnf"), inputPath("empty-clause.cnf"), inputPath("formula.cnf.xz"),
	} {
		for count, parts := range map[int]string{1: "1", 3: "3", 12: "12"} {
			dir := filepath.Join(t.TempDir(), "new", "parts")
			printed := newProcess(t, "split", input, "--parts", parts, "--out", dir).exits(exitOK).stdout.String()
			paths, _ := filepath.Glob(filepath.Join(dir, "*.cnf"))
			total := 0
			for _, path := range paths {
				total += modelsIn(t, path)
			}
			if want := modelsIn(t, input); total != want || len(paths) != count || printed != strings.Join(paths, "\n")+"\n" {
				t.Errorf("%s: %d models of %d in %v; printed %q", input, total, want, paths, printed)
			}
		}
	}
}

func TestSplitDestroysNothing(t *testing.T) {
	dir := t.TempDir()
	split := func(args ...string) *childProcess {
		return newProcess(t, append([]string{"split", "--out", dir}, args...)...)
	}
	split(cleanSat).failsWith("give --parts")
	split(cleanSat, "--parts=5000").failsWith("from 1 to 4096")
	split("--parts=2").failsWith("give one formula")
	split(cleanSat, "--parts=2", "--out=").failsWith("give --out")
	split(cleanSat, "--parts=3").exits(exitOK)
	split(cleanSat, "--parts=2").failsWith("give --force")
	split(filepath.Join(dir, "part-1.cnf"), "--parts=2", "--force").failsWith("replace the input")
	split(inputPath("bad-token.cnf"), "--parts=2", "--force").failsWith("line 3")
	if left, _ := os.ReadDir(dir); len(left) != 3 {
		t.Errorf("the refusals left %v", left)
	}
	split(cleanSat, "--parts=2", "--force").exits(exitOK)
	if left, _ := os.ReadDir(dir); len(left) != 2 {
		t.Errorf("a second split left %v", left)
	}
	if err := os.Rename(filepath.Join(dir, "part-1.cnf"), filepath.Join(dir, "mine.cnf")); err != nil {
		t.Fatal(err)
	}
	split(cleanSat, "--parts=2", "--force").failsWith("mine.cnf")
}
