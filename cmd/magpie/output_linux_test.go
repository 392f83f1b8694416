package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestNoProofGoesToStandardOutput(t *testing.T) {
	link := filepath.Join(t.TempDir(), "link")
	err := os.Symlink("/dev/stdout", link)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", link} {
		newProcess(t, cleanUnsat, name).failsWith("also standard output")
		newProcess(t, cleanUnsat, "--cpuprofile", name).failsWith("also standard output")
	}
	fifo := newFIFO(t)
	p := newProcess(t, cleanUnsat, fifo)
	p.Stdout = meet(t, fifo, os.O_RDWR)
	p.failsWith("also standard output")
}

func TestOutputsThatLeaveTheAnswerWholeMayShareItsFile(t *testing.T) {
	p := newProcess(t, cleanUnsat, os.DevNull)
	p.Stdout = nil // This means the null device.
	p.exits(exitUnsatisfiable)
	newProcess(t, cleanUnsat, "--stats", "/dev/stdout").exits(exitUnsatisfiable).prints("\n}\ns UNSATISFIABLE\n")
	newProcess(t, "bench", cleanUnsat, "--csv", "/dev/stdout").exits(exitOK).prints("\nformula,contender,")
}
