package main

import (
	"os"
	"strings"
	"testing"
)

func TestTerminalGetsTheUsage(t *testing.T) {
	terminal, err := os.OpenFile("/dev/ptmx", os.O_RDWR, 0)
	if err != nil {
		t.Skip("cannot make a pseudo-terminal: ", err)
	}
	defer terminal.Close()
	for _, args := range [][]string{nil, {"solve", "-q"}} {
		if p := newProcess(t, args...).reading(terminal).answers(exitError); !strings.HasPrefix(p.stderr.String(), "Usage:") {
			t.Error(p)
		}
	}
}
