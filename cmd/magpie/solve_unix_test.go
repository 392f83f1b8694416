//go:build unix

package main

import (
	"bufio"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

func newFIFO(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "fifo")
	if err := unix.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// meet opens a FIFO, which returns once the process has opened the other end.
func meet(t *testing.T, path string, mode int) *os.File {
	t.Helper()
	file, err := os.OpenFile(path, mode, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { file.Close() })
	return file
}

// startUntil starts p on a pipe, and reads that up to a line with the given text.
func (p *childProcess) startUntil(text string) (pipe *os.File, rest io.Reader) {
	p.t.Helper()
	pipe, writer, err := os.Pipe()
	if err != nil {
		p.t.Fatal(err)
	}
	p.t.Cleanup(func() { pipe.Close() })
	p.Stdout = writer
	p.start()
	writer.Close()
	lines := bufio.NewReader(pipe)
	for line := ""; !strings.Contains(line, text); {
		if line, err = lines.ReadString('\n'); err != nil {
			p.t.Fatalf("no line has %q: %v", text, err)
		}
	}
	return pipe, lines
}

func (p *childProcess) signal(signal syscall.Signal) *childProcess {
	p.t.Helper()
	if err := p.Process.Signal(signal); err != nil {
		p.t.Fatal(err)
	}
	return p
}

func TestSignalsStopTheSearch(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		p := newProcess(t, endlessFile(t))
		_, rest := p.startUntil("auto with")
		if _, err := p.signal(signal).stdout.ReadFrom(rest); err != nil {
			t.Fatal(err)
		}
		p.answers(exitOK).prints("stopped by a signal")
	}
}

func TestSignalStopsABlockedRead(t *testing.T) {
	fifo := newFIFO(t)
	p := newProcess(t, fifo).start()
	meet(t, fifo, os.O_WRONLY)
	p.signal(syscall.SIGINT).answers(exitOK)
}

func TestSecondSignalEndsTheProcess(t *testing.T) {
	// Both graces would have to pass: the input is silent, and nobody reads the statistics.
	fifo := newFIFO(t)
	p := newProcess(t, "-q", fifo, "--stats", newFIFO(t)).start()
	meet(t, fifo, os.O_WRONLY)
	_ = p.signal(syscall.SIGINT).signal(syscall.SIGTERM).Wait()
	if code := p.ProcessState.ExitCode(); code != 128+int(syscall.SIGINT) && code != 128+int(syscall.SIGTERM) || p.stdout.Len() > 0 {
		t.Error(p)
	}
}

func TestTimeLimitStopsABlockedOpen(t *testing.T) {
	newProcess(t, "-t", "0.1", newFIFO(t)).answers(exitOK)
	newProcess(t, "-t", "0.1", cleanUnsat, newFIFO(t)).answers(exitOK)
	newProcess(t, "-t", "0.1", cleanUnsat, newFIFO(t), "--checkpoint", t.TempDir()).answers(exitOK)
}

func TestSignalStopsAStalledProof(t *testing.T) {
	fifo := newFIFO(t)
	p := newProcess(t, endlessFile(t), fifo).start()
	if _, err := meet(t, fifo, os.O_RDONLY).Read(make([]byte, 1)); err != nil {
		t.Fatal(err)
	}
	p.signal(syscall.SIGTERM).answers(exitOK)
}

func TestClosedProofPipeIsAnError(t *testing.T) {
	fifo := newFIFO(t)
	p := newProcess(t, endlessFile(t), fifo).start()
	meet(t, fifo, os.O_RDONLY).Close()
	p.failsWith("cannot write the proof: broken pipe")
}

func TestUnreadModelIsAnError(t *testing.T) {
	large := tempFile(t, "p cnf 200000000 1\n200000000 0\n")
	p := newProcess(t, large)
	pipe, _ := p.startUntil("v -1 -2 ")
	pipe.Close()
	p.failsWith("cannot write the answer: broken pipe")

	p = newProcess(t, large)
	p.startUntil("v -1 -2 ")
	p.signal(syscall.SIGINT).failsWith("the output was cut short by a signal")
}

func TestFullDiskIsAnError(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip("this system has no /dev/full")
	}
	defer full.Close()
	newProcess(t, cleanUnsat, full.Name()).failsWith("cannot write the proof: no space")
	newProcess(t, endlessFile(t), full.Name()).failsWith("cannot write the proof: no space")
	newProcess(t, cleanSat, "--stats", full.Name()).failsWith("cannot write the statistics: no space")
	for _, args := range [][]string{{"-q", cleanSat}, {endlessFile(t)}} {
		p := newProcess(t, args...)
		p.Stdout = full
		p.failsWith("cannot write the answer: no space")
	}
}
