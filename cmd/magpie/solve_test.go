package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/tools/gen"
)

var (
	cleanSat   = inputPath("clean-sat.cnf")
	cleanUnsat = inputPath("clean-unsat.cnf")
)

func TestSolveEveryInput(t *testing.T) {
	rows := strings.Split(strings.TrimSpace(contentOf(t, inputPath("EXPECTED.tsv"))), "\n")[1:]
	for _, row := range rows {
		fields := strings.Split(row, "\t")
		name, holds := fields[0], strings.Fields(fields[2])
		code, err := strconv.Atoi(fields[1])
		if err != nil {
			t.Fatal(err)
		}
		if name == "bad-xor.cnf" { // It is bad only for a reader of plain CNF.
			code = int(exitSatisfiable)
		}
		t.Run(name, func(t *testing.T) {
			piped := newProcess(t, "-q").reading(strings.NewReader(contentOf(t, inputPath(name))))
			for source, p := range map[string]*childProcess{name: newProcess(t, inputPath(name)), "standard input": piped} {
				if exitCode(code) == exitError {
					p.failsWith(source)
					continue
				}
				model := p.answers(exitCode(code)).model()
				if warns := strings.HasPrefix(name, "warn-"); warns != (p.stderr.Len() > 0) {
					t.Errorf("wrong warnings from %v", p)
				}
				if exitCode(code) == exitSatisfiable && (slices.Index(model, "0") != len(model)-1 || !slices.Equal(model[:len(holds)], holds)) {
					t.Errorf("want a model with %v from %v", holds, p)
				}
			}
		})
	}
}

func TestSolveSpellings(t *testing.T) {
	for _, args := range [][]string{
		{"-q", cleanSat},
		{"solve", cleanSat, "--quiet"},
		{"solve", "-q", "-"},
		{cleanSat, "-qv", "-j", "3", "--strategy", "portfolio", "--engine=cdcl", "--no-share", "--seed=7", "-t", "1h"},
		{"--relaxed", "--sat", "--unsat", "--binary=false", "--quiet", "-f", cleanSat},
	} {
		p := newProcess(t, args...).reading(strings.NewReader(contentOf(t, cleanSat))).answers(exitSatisfiable)
		if p.stdout.String() != "s SATISFIABLE\nv 1 -2 3 0\n" || p.stderr.Len() > 0 {
			t.Error(p)
		}
	}
}

func TestSolveListsEveryDeclaredVariable(t *testing.T) {
	path := tempFile(t, "p cnf 30000 2\n29999 0\n-29999 7 0\n")
	model := newProcess(t, path).answers(exitSatisfiable).model()
	if len(model) != 30001 || model[6] != "7" || model[29998] != "29999" || model[29999] != "-30000" {
		t.Errorf("got %d numbers", len(model))
	}
	if p := newProcess(t, "-n", path).answers(exitSatisfiable); p.model() != nil {
		t.Error(p)
	}
}

func TestSolveRefusesBadCommandLines(t *testing.T) {
	dir := t.TempDir()
	nowhere, out := filepath.Join(dir, "missing", "file"), filepath.Join(dir, "out")
	endless := endlessFile(t)
	for message, args := range map[string][]string{
		"did you mean 'magpie solve'?":               {"slove", cleanSat},
		"a.cnf: no such file or command":             {"a.cnf"},
		"a.cnf: no such file;":                       {"solve", "a.cnf"},
		"name a formula inside":                      {dir},
		"got 3 file names":                           {cleanSat, cleanSat, cleanSat},
		"unknown flag: --fast":                       {cleanSat, "--fast"},
		"needs a cluster":                            {cleanSat, "-j0"},
		"give 1 to 1024":                             {cleanSat, "-j", "100000"},
		"auto, portfolio":                            {cleanSat, "--strategy", "best"},
		"auto, cdcl":                                 {cleanSat, "--engine", "best"},
		"use portfolio, partition, safe or repeated": {cleanSat, "--external", "sh", "--strategy", "steal"},
		"takes the place of the engine dpll":         {cleanSat, "--external", "sh", "--engine", "dpll"},
		"cannot be counted":                          {cleanSat, "--external", "sh", "--conflicts", "5"},
		"cannot run the external solver":             {cleanSat, "--external", "no-such-solver -q"},
		"not given to a shell":                       {cleanSat, "--external", "sh > x"},
		"names the formula":                          {cleanSat, "--external", "sh " + filepath.ToSlash(cleanUnsat)},
		"has no command":                             {cleanSat, "--external", " "},
		"use the engine cdcl":                        {cleanSat, out, "--external", "go"},
		"0 for one that adapts":                      {cleanSat, "--branch-depth=-1"},
		"load, random":                               {cleanSat, "--victim", "best"},
		"text, json":                                 {cleanSat, "--log-format", "xml"},
		"want seconds":                               {cleanSat, "-t", "soon"},
		"negative":                                   {cleanSat, "--conflicts=-1"},
		"--strict":                                   {"--strict", inputPath("warn-no-header.cnf")},
		"empty file name":                            {cleanSat, "--proof="},
		"named for the proof":                        {cleanSat, out, "--proof", out},
		"kept for the answer":                        {cleanSat, "-"},
		"also the proof":                             {cleanSat, out, "--stats", out},
		"give --checkpoint DIR too":                  {cleanSat, "--standby"},
		"name a file for the proof":                  {cleanSat, dir},
		"cannot write the proof":                     {endless, nowhere},
		"cannot write the statistics":                {endless, "--stats", nowhere},
	} {
		newProcess(t, args...).failsWith(message)
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("%v was left behind", left)
	}
}

func TestSolveDestroysNothing(t *testing.T) {
	formula := contentOf(t, cleanUnsat)
	path := tempFile(t, formula)
	link := path + ".link"
	if err := os.Link(path, link); err != nil {
		t.Fatal(err)
	}
	stdin, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer stdin.Close()
	newProcess(t, cleanUnsat, path).failsWith("--force")
	newProcess(t, "-f", path, link).failsWith("also the input")
	newProcess(t, "-f", "-", path).reading(stdin).failsWith("also the input")
	newProcess(t, "-f", path, "--stats", path).failsWith("also the input")
	newProcess(t, "-f", cleanUnsat, "--stats", path).failsWith("looks like a formula")
	newProcess(t, "-f", inputPath("bad-token.cnf"), path).failsWith("bad-token.cnf")
	if got := contentOf(t, path); got != formula {
		t.Fatalf("the formula became %q", got)
	}
	newProcess(t, "-f", cleanUnsat, path).answers(exitUnsatisfiable)
	if contentOf(t, path) == formula {
		t.Error("--force wrote no proof")
	}
}

func readRunStats(t *testing.T, path string) (stats runStats) {
	t.Helper()
	if err := json.Unmarshal([]byte(contentOf(t, path)), &stats); err != nil {
		t.Fatal(err)
	}
	return stats
}

func TestSolveWritesStats(t *testing.T) {
	path := filepath.Join(t.TempDir(), "stats.json")
	for want, run := range map[string]struct {
		input string
		code  exitCode
	}{"SAT": {cleanSat, exitSatisfiable}, "UNSAT": {cleanUnsat, exitUnsatisfiable}, "UNKNOWN": {endlessFile(t), exitOK}} {
		newProcess(t, run.input, "-j3", "--conflicts=500", "--stats", path).answers(run.code)
		if stats := readRunStats(t, path); stats.Result != want || stats.Strategy != "auto" || len(stats.Workers) != 3 {
			t.Errorf("want %s, got %+v", want, stats)
		}
	}
	for _, key := range strings.Fields(`result strategy seconds resumed termination_rounds workers host engine conflicts
		decisions propagations imported steals restarts_after_failure wait_seconds bytes_sent`) {
		if !strings.Contains(contentOf(t, path), strconv.Quote(key)+":") {
			t.Errorf("the key %s is missing", key)
		}
	}
}

func TestStatsTellOfStealing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "stats.json")
	newProcess(t, endlessFile(t), "-j3", "--engine=dpll", "--conflicts=3000", "--stats", path).answers(exitOK)
	stats, steals := readRunStats(t, path), int64(0)
	for _, w := range stats.Workers {
		steals += w.Steals
		if w.Engine != "dpll" || w.BytesSent == 0 {
			t.Errorf("got %+v", w)
		}
	}
	if stats.Strategy != "steal" || steals == 0 || stats.TerminationRounds == 0 || stats.MasterBytes == 0 {
		t.Errorf("got %+v", stats)
	}
}

func TestSolveStopsAtLimits(t *testing.T) {
	endless, path := endlessFile(t), filepath.Join(t.TempDir(), "stats.json")
	newProcess(t, endless, "-j1", "--conflicts", "1234", "--stats", path).answers(exitOK).prints("limit on conflicts")
	if w := readRunStats(t, path).Workers[0]; w.Conflicts != 1234 || w.Decisions == 0 || w.BytesSent == 0 {
		t.Errorf("got %+v", w)
	}
	newProcess(t, endless, "-t", "0.2").answers(exitOK).prints("stopped by the time limit")
}

func TestSolveStopsOnASilentPipe(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	defer writer.Close()
	path := filepath.Join(t.TempDir(), "stats.json")
	newProcess(t, "-t", "0.1", "--stats", path).reading(reader).answers(exitOK)
	if stats := readRunStats(t, path); stats.Result != "UNKNOWN" || stats.Workers == nil {
		t.Errorf("got %+v", stats)
	}
}

func TestSolveLogsAsJSON(t *testing.T) {
	levels := map[string]bool{}
	for name, code := range map[string]exitCode{"warn-no-header.cnf": exitSatisfiable, "bad-token.cnf": exitError} {
		p := newProcess(t, inputPath(name), "--log-format=json", "--log-level=debug").answers(code)
		for line := range strings.Lines(p.stderr.String()) {
			var entry struct{ Level string }
			if err := json.Unmarshal([]byte(line), &entry); err != nil {
				t.Errorf("%v in %v", err, p)
			}
			levels[entry.Level] = true
		}
	}
	if len(levels) != 4 {
		t.Errorf("want debug, info, warning and error, got %v", levels)
	}
}

func TestHelpVersionAndCompletion(t *testing.T) {
	newProcess(t, "--version").exits(exitOK).prints("magpie 9.9.9\n")
	newProcess(t, "--help").exits(exitOK).prints("Examples:").prints("--workers").prints("bench")
	newProcess(t, "completion", "bash").exits(exitOK).prints("__complete")
	newProcess(t, "__complete", "--strategy", "").exits(exitOK).prints("portfolio\n")
}

func TestAutoSaysWhatItChose(t *testing.T) {
	newProcess(t, "-v", "--conflicts=10", endlessFile(t)).answers(exitOK).prints("for walk: the formula looks random")
	newProcess(t, "-v", familyFile(t, gen.Pigeonhole{Holes: 30, Pigeons: 31})).answers(exitUnsatisfiable).prints("simplified to 0 variables")
}

func TestWalkFindsModelsAndClaimsNothingElse(t *testing.T) {
	newProcess(t, "--engine=walk", "--strategy=steal", familyFile(t, gen.Random{Vars: 3000, Clauses: 12000, K: 3})).answers(exitSatisfiable)
	newProcess(t, "--engine=walk", "--conflicts=100", familyFile(t, gen.Pigeonhole{Holes: 4, Pigeons: 5})).answers(exitOK)
}
