package main

import (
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
	formula := inputPath("clean-sat.cnf")
	for want, args := range map[string][]string{
		"needs formulas":     {},
		"missing.cnf":        {formula, "missing.cnf"},
		"install the solver": {formula, "--solver", "no-such-solver"},
		"time limit":         {formula, "-t", "0"},
		"baseline":           {formula, "--baseline", "nobody"},
	} {
		// failsWith also refuses any line of the table.
		newProcess(t, append([]string{"bench"}, args...)...).failsWith(want)
	}
}
