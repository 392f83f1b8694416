package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestBenchRunsConfigurationsAndSolvers(t *testing.T) {
	p := newProcess(t, "bench", inputPath("formula.cnf.xz"), inputPath("clean-unsat.cnf"), "--runs", "2",
		"--config", "-j 1", "--config", "broken=--no-such-flag", "--solver", "other='"+binaryPath()+"' -q", "--baseline", "other",
	).exits(exitOK)
	for _, want := range []string{
		`formula.cnf +SAT +[\d.]+ +crash 2/2 +[\d.]+`,
		`clean-unsat.cnf +UNSAT +[\d.]+ +crash 2/2 +[\d.]+`,
		`magpie -j 1 +4/4 `,
		`broken +0/4 +120.0000 +120.0000 `,
		`other +4/4 +[\d.]+ +[\d.]+ +1.000 `,
	} {
		if !regexp.MustCompile("(?m)^" + want).Match(p.stdout.Bytes()) {
			t.Errorf("want %q from %v", want, p)
		}
	}
}

func TestBenchFailsOnAWrongAnswer(t *testing.T) {
	const want = "WRONG: magpie on clean-unsat.cnf: says UNSAT, but the index says SAT"
	index := tempFile(t, "name\tanswer\nclean-unsat.cnf\tSAT\n")
	p := newProcess(t, "bench", inputPath("clean-unsat.cnf"), "--expect", index).exits(exitError).prints(want)
	if !strings.Contains(p.stderr.String(), want) {
		t.Errorf("want %q on standard error from %v", want, p)
	}
}

func TestBenchRefusesBeforeItRuns(t *testing.T) {
	formula, fresh := tempFile(t, "p cnf 1 1\n1 0\n"), filepath.Join(t.TempDir(), "fresh")
	for want, args := range map[string][]string{
		"needs formulas":           {},
		"missing.cnf":              {formula, "missing.cnf"},
		"install the solver":       {formula, "--solver", "no-such-solver"},
		"time limit":               {formula, "-t", "0"},
		"baseline":                 {formula, "--baseline", "nobody"},
		"want one of":              {formula, "--strategy", "steal,theft"},
		"from 1 to":                {formula, "-j", "1,0"},
		"--seeds":                  {formula, "--seeds", "1,-2"},
		"twice":                    {formula, "--engine", "cdcl,cdcl"},
		"also one of the formulas": {formula, "--csv", formula},
		"looks like a formula":     {formula, "--html", tempFile(t, "p cnf 1 1\n1 0\n")},
		"also the journal":         {formula, "--resume", fresh, "--json", fresh},
		"cannot write":             {formula, "--cactus", filepath.Join(fresh, "below")},
		"not a journal":            {formula, "--resume", tempFile(t, "notes\n")},
	} {
		// failsWith also refuses any line of the table.
		newProcess(t, append([]string{"bench"}, args...)...).failsWith(want)
	}
}

func TestBenchSweepsAndRepeatsItsFilesFromTheJournal(t *testing.T) {
	dir := t.TempDir()
	args := []string{
		"bench", inputPath("clean-unsat.cnf"), "--strategy", "master,steal", "-j", "1,4", "--seeds", "3,5", "--simulate",
		"--solver", "real='" + binaryPath() + "'", "--baseline", "magpie --strategy steal -j 1",
	}
	outputs := []string{"resume", "csv", "json", "html", "cactus"}
	for _, flag := range outputs {
		args = append(args, "--"+flag, filepath.Join(dir, flag))
	}
	newProcess(t, args...).exits(exitOK).prints("* This ratio is between simulated and measured times.")
	first := map[string]string{}
	for _, flag := range outputs {
		if first[flag] = contentOf(t, filepath.Join(dir, flag)); !strings.Contains(first[flag], "steal -j 4 (simulated)") {
			t.Errorf("--%s lacks the label: %s", flag, first[flag])
		}
	}
	if csv := first["csv"]; strings.Count(csv, "\n") != 11 || !strings.Contains(csv, "master -j 4 (simulated),4,5,true,solved,UNSAT,") {
		t.Errorf("got %s", csv)
	}
	newProcess(t, args...).exits(exitOK)
	for _, flag := range outputs {
		if contentOf(t, filepath.Join(dir, flag)) != first[flag] {
			t.Errorf("--%s differs the second time", flag)
		}
	}
}
