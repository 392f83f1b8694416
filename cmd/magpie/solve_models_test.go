package main

import (
	"slices"
	"strings"
	"testing"
)

func TestSolveListsModels(t *testing.T) {
	formula := tempFile(t, "p cnf 4 2\n1 2 0\n-1 -2 0\n")
	for flags, want := range map[string]int{"--models all": 8, "--models all -j 4": 8, "--models 3": 3, "--models 99 --project 2-3,2": 4} {
		p := newProcess(t, append(strings.Fields(flags), formula)...).answers(exitSatisfiable)
		models := strings.SplitAfter(strings.Join(p.model(), " ")+" ", " 0 ")
		if slices.Sort(models); len(slices.Compact(models)) != want+1 || len(models) != want+1 || p.stderr.Len() > 0 {
			t.Errorf("want %d models from %v", want, p)
		}
	}
	stats := tempFile(t, "")
	newProcess(t, "--models", "all", "-n", "--stats", stats, formula).answers(exitSatisfiable).prints("found 8 models")
	if got := contentOf(t, stats); !strings.Contains(got, `"models": 8`) || !strings.Contains(got, `"all_models": true`) {
		t.Errorf("got %s", got)
	}
	newProcess(t, "--models", "all", tempFile(t, "p cnf 1 2\n1 0\n-1 0\n")).answers(exitUnsatisfiable)
	newProcess(t, "--models", "all", "--conflicts", "10", endlessFile(t)).answers(exitOK)
	for flags, message := range map[string]string{
		"--models 0": "give a count", "--project 1": "give --models", "--models 2 --project 5": "only 4", "--models 2 --project 3-1": "neither",
		"--models 2 --verify": "cannot take a proof", "--deterministic --listen 127.0.0.1:7000": "nodes come and go",
	} {
		newProcess(t, append(strings.Fields(flags), formula)...).failsWith(message)
	}
}

func TestSolveTakesCubes(t *testing.T) {
	const clauses = "p inccnf\n1 2 0\n-1 3 0\n"
	newProcess(t, tempFile(t, clauses+"a -1 -2 0\na -2 4 0\na -1 0\n")).answers(exitSatisfiable).prints("v 1 -2 3 4 0")
	refuted := tempFile(t, clauses+"a -1 -2 0\na 1 -3 0\n")
	newProcess(t, refuted).answers(exitUnsatisfiable).prints("under 2 cubes")
	newProcess(t, "--strategy", "steal", refuted).answers(exitUnsatisfiable)
	newProcess(t, "--verify", refuted).failsWith("no proof for the formula")
}

func TestSimulatedTimeEndsASimulatedRun(t *testing.T) {
	stats := tempFile(t, "")
	newProcess(t, "--simulate", "-j", "2", "--engine", "dpll", "-t", "0.5", "--stats", stats, endlessFile(t)).
		answers(exitOK).prints("% refuted").prints("(simulated)")
	if got := contentOf(t, stats); !strings.Contains(got, `"simulated_seconds": 1.0`) {
		t.Errorf("got %s", got)
	}
}
