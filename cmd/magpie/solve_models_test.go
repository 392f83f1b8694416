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

func TestModelsFollowTheFilesProjection(t *testing.T) {
	const clauses = "p cnf 5 2\n1 2 0\n3 4 5 0\n"
	list := func(comment string, flags ...string) *childProcess {
		return newProcess(t, append(flags, "--models=all", "-n")...).reading(strings.NewReader(clauses + comment))
	}
	list("c ind 1 0\nc p show 2 0\n").answers(exitSatisfiable).prints("found 3 models").prints("the file's projection on 2 variables")
	list("c ind 0\n").answers(exitSatisfiable).prints("found 1 model")
	list("c ind is short for 1 0\n").answers(exitSatisfiable).prints("found 21 models")
	list("c ind 1 2 0\n", "--project=all").answers(exitSatisfiable).prints("found 21 models")
	list("c ind 9 0\n", "--project=3-5").answers(exitSatisfiable).prints("found 7 models")
	list("c ind 9 0\n").failsWith("line 4: the projection names variable 9")
	list("c ind 1 2\n", "--strict").failsWith("does not end in 0")
	if p := list("c ind 1 2\n").answers(exitSatisfiable).prints("found 3 models"); !strings.Contains(p.stderr.String(), "does not end in 0") {
		t.Errorf("want a warning from %v", p)
	}
	newProcess(t, "--strict", tempFile(t, clauses+"c ind 9 x 0\n")).answers(exitSatisfiable)
}
