package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const checkedSquare = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n"

func newCheck(t *testing.T, args ...string) *childProcess {
	t.Helper()
	return newProcess(t, append([]string{"check"}, args...)...)
}

func (p *childProcess) verifies() *childProcess {
	p.t.Helper()
	if p.exits(exitOK); !strings.HasSuffix("\n"+p.stdout.String(), "\ns VERIFIED\n") || p.stderr.Len() > 0 {
		p.t.Errorf("want s VERIFIED from %v", p)
	}
	return p
}

func (p *childProcess) rejects(message string) {
	p.t.Helper()
	if p.exits(exitError); p.stdout.String() != "s NOT VERIFIED\n" || !strings.Contains(p.stderr.String(), message) {
		p.t.Errorf("want a rejection with %q from %v", message, p)
	}
}

func TestCheckTakesWhatSolveGives(t *testing.T) {
	solved := newProcess(t, cleanSat).answers(exitSatisfiable)
	newCheck(t, cleanSat, "--model", "-").reading(&solved.stdout).verifies().prints("c models: 1")
	proof := filepath.Join(t.TempDir(), "proof")
	newProcess(t, cleanUnsat, proof, "-j1").answers(exitUnsatisfiable)
	p := newCheck(t, "-", "--proof", proof, "-q").reading(strings.NewReader(contentOf(t, cleanUnsat))).verifies()
	if p.stdout.String() != "s VERIFIED\n" {
		t.Errorf("-q leaves more in %v", p)
	}
}

func TestCheckNamesWhatFails(t *testing.T) {
	square := tempFile(t, checkedSquare)
	newCheck(t, square, "--model", tempFile(t, "SAT\n1 2 0\n")).rejects(`clause 4, "-1 -2 0"`)
	newCheck(t, square, "--proof", "-").reading(strings.NewReader("d 1 2 0\n1 0\n")).rejects(`standard input: step 2 (line 2): the clause "1 0"`)
}

func TestCheckHoldsAModelToXORLines(t *testing.T) {
	formula := tempFile(t, "p cnf 3 2\n-1 0\nx1 -2 3 0\n")
	solved := newProcess(t, formula).answers(exitSatisfiable)
	newCheck(t, formula, "--model", "-").reading(&solved.stdout).verifies()
	newCheck(t, formula, "--model", tempFile(t, "v -1 -2 3 0\n")).rejects(`XOR 1, "1 -2 3 0"`)
	newCheck(t, formula, "--model", tempFile(t, "v -1 -2 0\n")).rejects("XOR 1")
	if p := newCheck(t, formula, "--proof", tempFile(t, "0\n")).exits(exitError); !strings.Contains(p.stderr.String(), "has XOR lines") {
		t.Errorf("want the XOR lines named by %v", p)
	}
}

func TestCheckReadsAPipeToItsEnd(t *testing.T) {
	proof := strings.NewReader("1 0\n" + strings.Repeat("d 1 2 0\n", 1<<18))
	newCheck(t, tempFile(t, checkedSquare), "--proof=-").reading(proof).verifies()
	if proof.Len() > 0 {
		t.Errorf("%d bytes are left", proof.Len())
	}
}

func TestCheckRefusesBadArguments(t *testing.T) {
	square, proof, dir := tempFile(t, checkedSquare), tempFile(t, "1 0\n"), t.TempDir()
	for message, args := range map[string][]string{
		"give one formula":      {square, proof},
		"either --model":        {square},
		"or --proof":            {square, "--model", proof, "--proof", proof},
		"only one of the two":   {"-", "--model=-"},
		"give it with --proof":  {square, "--model", proof, "--lrat", filepath.Join(dir, "out")},
		"kept for the verdict":  {square, "--proof", proof, "--lrat=-"},
		"cannot open the file":  {square, "--proof", filepath.Join(dir, "absent")},
		"cannot read the input": {square, "--model", dir},
		"line 3":                {inputPath("bad-token.cnf"), "--proof", proof},
		"also the formula":      {square, "--proof", proof, "--lrat", square},
		"also the proof":        {square, "--proof", proof, "--lrat", proof},
		"this is a directory":   {square, "--proof", proof, "--lrat", dir},
		"cannot write the LRAT": {square, "--proof", proof, "--lrat", filepath.Join(dir, "absent", "out")},
	} {
		newCheck(t, args...).failsWith(message)
	}
	if contentOf(t, square) != checkedSquare || contentOf(t, proof) != "1 0\n" {
		t.Error("an input has changed")
	}
}

func TestCheckWritesLRATWholeOrNotAtAll(t *testing.T) {
	square, dir := tempFile(t, checkedSquare), t.TempDir()
	out := filepath.Join(dir, "out")
	check := func(proof string) *childProcess {
		return newCheck(t, square, "--proof", tempFile(t, proof), "--lrat", out)
	}
	check("0\n").rejects("empty clause")
	if left, _ := os.ReadDir(dir); len(left) != 0 {
		t.Errorf("a rejection left %v", left)
	}
	check("2 0\n").verifies()
	check("1 0\n").verifies()
	check("0\n").rejects("empty clause")
	if left, _ := os.ReadDir(dir); len(left) != 1 || !strings.HasPrefix(contentOf(t, out), "5 1 0 ") {
		t.Errorf("left %v, with %q", left, contentOf(t, out))
	}
}

func TestCheckFailsOnAFullDisk(t *testing.T) {
	const full = "/dev/full"
	if _, err := os.Stat(full); err != nil {
		t.Skip("there is no " + full)
	}
	newCheck(t, tempFile(t, checkedSquare), "--proof", tempFile(t, "1 0\n"), "--lrat", full).failsWith("cannot write the LRAT proof")
}
