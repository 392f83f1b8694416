package main

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/tools/gen"
)

func sampleSays(p *childProcess, text string) *childProcess {
	p.t.Helper()
	if got := p.stderr.String(); !strings.Contains(got, text) || strings.Contains(got, "\r") {
		p.t.Errorf("want %q and no bar on standard error from %v", text, p)
	}
	return p
}

func TestSamplePrintsOnlyTimes(t *testing.T) {
	for path, advice := range map[string]string{cleanSat: "is SAT: forecast with --case many-solutions", cleanUnsat: "is UNSAT: forecast with --case unsat"} {
		for _, engine := range []string{"cdcl", "dpll", "hybrid"} {
			p := sampleSays(newProcess(t, "sample", path, "--runs=3", "--engine", engine).exits(exitOK), advice)
			lines := slices.Collect(strings.Lines(p.stdout.String()))
			if len(lines) != 3 || slices.ContainsFunc(lines, func(line string) bool {
				seconds, err := strconv.ParseFloat(strings.TrimSuffix(line, "\n"), 64)
				return err != nil || seconds <= 0
			}) {
				t.Errorf("want three times from %v", p)
			}
		}
	}
}

func TestSampleSimulatesTheSeedsThatFollow(t *testing.T) {
	path := familyFile(t, gen.Random{Vars: 120, Clauses: 540, K: 3, Seed: 1})
	times := func(args ...string) []string {
		p := newProcess(t, append([]string{"sample", path, "--simulate"}, args...)...).exits(exitOK)
		return strings.Fields(sampleSays(p, "simulated seconds").stdout.String())
	}
	all, rest := times("--runs=4"), times("--runs=2", "--seed=2")
	if !slices.Equal(all[2:], rest) || slices.Equal(all[:2], rest) {
		t.Errorf("seeds 1 to 4 gave %v, and seeds 3 and 4 gave %v", all, rest)
	}
}

func TestSampleMarksRunsThatHitTheLimit(t *testing.T) {
	for _, clock := range []string{"--simulate=false", "--simulate"} {
		p := newProcess(t, "sample", endlessFile(t), "--runs=1", "-t", "20ms", clock).exits(exitOK)
		if sampleSays(p, "1 of 1 run hit the limit").stdout.String() != ">0.02\n" {
			t.Errorf("want a marked run from %v", p)
		}
		newProcess(t, "forecast", "-", "--workers=4").reading(&p.stdout).exits(exitOK).prints("lower bounds")
	}
}

func TestSampleNamesTheCauseOfAnError(t *testing.T) {
	newProcess(t, "sample", cleanSat).failsWith("give --runs")
	newProcess(t, "sample", "--runs=2").failsWith("give one formula")
	newProcess(t, "sample", inputPath("bad-token.cnf"), "--runs=2").failsWith("line 3")
	newProcess(t, "sample", tempFile(t, "p cnf 1 2\n1 0\n"), "--runs=2", "--strict").failsWith("clause")
}
