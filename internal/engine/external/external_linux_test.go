package external

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
)

// script returns an engine that runs shell code, with the formula's path in $1.
func script(t *testing.T, config engine.Config, code string, args ...string) engine.Engine {
	var b cnf.Builder
	b.Add(cnf.Clause{0, 2})
	e := Factory(append([]string{"sh", "-c", code, "sh"}, args...))(b.Build(2), config)
	t.Cleanup(e.Close)
	return e
}

func outcomeOf(e engine.Engine) (status engine.Status, failure string) {
	defer func() {
		if reason := recover(); reason != nil {
			failure = fmt.Sprint(reason)
		}
	}()
	for status == engine.Unknown {
		status = e.Run(engine.Limit{})
	}
	return status, ""
}

func TestCadicalAsAnEngine(t *testing.T) { testAsEngine(t, "cadical", "-q") }
func TestMinisatAsAnEngine(t *testing.T) { testAsEngine(t, "minisat") }

func testAsEngine(t *testing.T, command ...string) {
	if _, err := exec.LookPath(command[0]); err != nil {
		t.Skip(command[0], "is not installed")
	}
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		f := oracle.Mixed(random, 14)
		conjunction := oracle.Cube(random, f, 2)
		e := Factory(command)(f, engine.Config{Seed: seed % 2})
		e.Define(cnf.Definitions{conjunction})
		models := oracle.Enumerate(oracle.With(f, conjunction.Defining(cnf.Var(f.Vars()).Pos())))
		cube, holds := oracle.Cube(random, f, 2), seed%3 == 0
		e.Assume(cube.With(cnf.FirstInvented.Lit(holds)))
		status, failure := outcomeOf(e)
		narrowed := cube.With(cnf.Var(f.Vars()).Lit(holds)) // as the oracle numbers the definition
		if status == engine.Satisfiable {
			for v, value := range e.Model() {
				narrowed = append(narrowed, cnf.Var(v).Lit(value))
			}
		}
		if failure != "" || (models.Count(narrowed) > 0) != (status == engine.Satisfiable) {
			t.Errorf("seed %d: got status %v and failure %q", seed, status, failure)
		}
		e.Close()
	}
}

func TestNonsenseIsAFailure(t *testing.T) {
	for code, want := range map[string]string{
		"echo s UNSATISFIABLE":                          `exit status 0 and the answer "UNSATISFIABLE"`,
		"exit 20":                                       `exit status 20 and no "s" line`,
		"echo s UNSATISFIABLE; kill -SEGV $$":           "segmentation fault",
		"echo s SATISFIABLE; echo v 1 0; exit 20":       "exit status 20",
		"echo s SATISFIABLE; exit 10":                   `no "v" lines`,
		"echo s SATISFIABLE; echo s UNSATISFIABLE":      "answers both",
		"echo s SATISFIABLE; echo v 1 3 0; sleep 10000": `"3", which is no literal`,
		"echo s UNKNOWN":                                `"UNKNOWN"`,
		"echo out of memory >&2; exit 1":                `saying "out of memory"`,
		"cat /dev/zero":                                 "endless line",
	} {
		if status, failure := outcomeOf(script(t, engine.Config{}, code)); !strings.Contains(failure, want) {
			t.Errorf("%s: got status %v and failure %q, want %q", code, status, failure, want)
		}
	}
}

func TestTheSeedReachesTheCommand(t *testing.T) {
	path := filepath.Join(t.TempDir(), "seeds")
	for index := range 2 {
		outcomeOf(script(t, engine.Config{Index: index}, `echo "$1" >> "$2"`, "{seed}", path))
	}
	text, _ := os.ReadFile(path)
	var first, second int
	if _, err := fmt.Sscan(string(text), &first, &second); err != nil || first == second {
		t.Errorf("the seeds were %q", text)
	}
}

func TestNothingOutlivesTheEngine(t *testing.T) {
	temp, fifo := t.TempDir(), filepath.Join(t.TempDir(), "fifo")
	t.Setenv("TMPDIR", temp)
	if err := exec.Command("mkfifo", fifo).Run(); err != nil {
		t.Fatal(err)
	}
	// The script and its children hold the FIFO open, so it ends when all are gone.
	e := script(t, engine.Config{}, `exec 3>"$1"; sleep 10000 & timeout 10000 sleep 10000 & echo "$2" >&3; wait`, fifo)
	e.Run(engine.Limit{})
	reader, err := os.Open(fifo)
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	var input string
	if _, err := fmt.Fscanln(reader, &input); err != nil {
		t.Fatal(err)
	}
	if text, err := os.ReadFile(input); err != nil || string(text) != "p cnf 2 1\n1 2 0\n" {
		t.Errorf("its input was %q, error %v", text, err)
	}
	e.Close()
	if n, _ := reader.Read(make([]byte, 1)); n != 0 {
		t.Error("the script went on")
	}
	if left, _ := os.ReadDir(temp); len(left) > 0 {
		t.Errorf("%v was left behind", left)
	}
}

func TestAWrapperGetsOnlyTheFormulaWhateverItsName(t *testing.T) {
	for _, name := range []string{"minisat", "glucose-wrap.sh"} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte("#!/bin/sh\n"), 0o700); err != nil {
			t.Fatal(err)
		}
		if command := []string{path}; isNamed(command, "minisat") || len(withModel(command)) > 1 {
			t.Errorf("%s was taken for the solver", name)
		}
	}
}
