package main

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestOutputsArePackedAsNamedOrWarnedOf(t *testing.T) {
	square, proof, times := tempFile(t, checkedSquare), tempFile(t, "1 0\n"), tempFile(t, forecastTimes)
	for _, command := range []struct {
		args []string
		code exitCode
	}{
		{[]string{square, "--verify", "--proof"}, exitUnsatisfiable},
		{[]string{"check", square, "--proof", proof, "--lrat"}, exitOK},
		{[]string{"gen", "pigeonhole", "-o"}, exitOK},
		{[]string{"bench", square, "--csv"}, exitOK},
		{[]string{"forecast", times, "-j2", "--html"}, exitOK},
	} {
		for name, magic := range map[string]string{"out.XZ": "\xfd7zXZ", "out.lzma": "\x5d\x00", "out.bz2": ""} {
			path := filepath.Join(t.TempDir(), name)
			for range 2 { // The second run must recognise the file of the first.
				p := newProcess(t, append(command.args, path)...).exits(command.code)
				warned := strings.Contains(p.stderr.String(), "will be plain")
				if content := contentOf(t, path); !strings.HasPrefix(content, magic) || warned != (magic == "") {
					t.Errorf("got %.10q from %v", content, p)
				}
			}
		}
	}
	p := newProcess(t, square, "--stats", filepath.Join(t.TempDir(), "stats.gz")).answers(exitUnsatisfiable)
	if !strings.Contains(p.stderr.String(), "will be plain") {
		t.Errorf("want a warning from %v", p)
	}
}

func TestEveryCommandRefusesMaxSATByItsName(t *testing.T) {
	soft := inputPath("soft-only.wcnf")
	for _, args := range [][]string{
		{soft}, {"check", soft, "--model", soft}, {"sample", soft, "--runs=1"}, {"split", soft, "--parts=2", "--out", t.TempDir()}, {"bench", soft},
	} {
		if p := newProcess(t, args...).exits(exitError); !strings.Contains(p.stderr.String(), "says that this is MaxSAT") {
			t.Error(p)
		}
	}
}
