package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// hangLimit only turns a hang into a failure. No test depends on speed.
const hangLimit = 2 * time.Minute

var (
	binaryDir   string
	buildBinary = sync.OnceValues(func() ([]byte, error) {
		// Under the race detector, the binary runs with it too.
		info, _ := debug.ReadBuildInfo()
		build := exec.Command("go", "build", "-ldflags=-X main.version=9.9.9", "-o", binaryPath())
		if info != nil && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
			build.Args = append(build.Args, "-race")
		} else {
			build.Args, build.Env = append(build.Args, "-trimpath"), append(os.Environ(), "CGO_ENABLED=0") // as make does
		}
		return build.CombinedOutput()
	})
)

// binaryPath has the suffix that Windows needs and other systems ignore.
func binaryPath() string { return filepath.Join(binaryDir, "magpie.exe") }

func TestMain(m *testing.M) {
	var err error
	if binaryDir, err = os.MkdirTemp("", "magpie"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(binaryDir)
	m.Run()
}

// childProcess is a run of the built binary.
type childProcess struct {
	*exec.Cmd
	t              testing.TB
	stdout, stderr bytes.Buffer
}

func newProcess(t testing.TB, args ...string) *childProcess {
	t.Helper()
	if out, err := buildBinary(); err != nil {
		t.Fatalf("cannot build: %v\n%s", err, out)
	}
	ctx, cancel := context.WithTimeout(t.Context(), hangLimit)
	t.Cleanup(cancel)
	p := &childProcess{Cmd: exec.CommandContext(ctx, binaryPath(), args...), t: t}
	p.Stdout, p.Stderr = &p.stdout, &p.stderr
	return p
}

func (p *childProcess) start() *childProcess {
	p.t.Helper()
	if err := p.Start(); err != nil {
		p.t.Fatal(err)
	}
	return p
}

func (p *childProcess) String() string {
	return fmt.Sprintf("%q: %v\nstdout:\n%.2000s\nstderr:\n%s", p.Args[1:], p.ProcessState, &p.stdout, &p.stderr)
}

func (p *childProcess) exits(code exitCode) *childProcess {
	p.t.Helper()
	if p.Process == nil {
		p.start()
	}
	if err := p.Wait(); p.ProcessState.ExitCode() != int(code) {
		p.t.Fatalf("want exit code %d, got %v from %v", code, err, p)
	}
	return p
}

// answers checks the exit code, and that the output has the form that goes with it.
func (p *childProcess) answers(code exitCode) *childProcess {
	p.t.Helper()
	p.exits(code)
	var answers string
	for line := range strings.Lines(p.stdout.String()) {
		switch {
		case strings.HasPrefix(line, "s "):
			answers += line
		case strings.HasPrefix(line, "c ") && answers == "":
		case strings.HasPrefix(line, "v ") && answers != "" && len(line) <= 81 && line == strings.Join(strings.Fields(line), " ")+"\n":
		default:
			p.t.Errorf("stray line %q in %v", line, p)
		}
	}
	want := map[exitCode]string{exitSatisfiable: "s SATISFIABLE\n", exitUnsatisfiable: "s UNSATISFIABLE\n", exitOK: "s UNKNOWN\n"}[code]
	if answers != want {
		p.t.Errorf("want %q from %v", want, p)
	}
	return p
}

// failsWith checks for one message, and no "s" line.
func (p *childProcess) failsWith(message string) {
	p.t.Helper()
	p.answers(exitError)
	if got := p.stderr.String(); strings.Count(got, "\n") != 1 || !strings.Contains(got, message) {
		p.t.Errorf("want one message with %q from %v", message, p)
	}
}

func (p *childProcess) prints(text string) *childProcess {
	p.t.Helper()
	if !strings.Contains(p.stdout.String(), text) {
		p.t.Errorf("want %q from %v", text, p)
	}
	return p
}

func (p *childProcess) model() (numbers []string) {
	for line := range strings.Lines(p.stdout.String()) {
		if rest, ok := strings.CutPrefix(line, "v "); ok {
			numbers = append(numbers, strings.Fields(rest)...)
		}
	}
	return numbers
}

func (p *childProcess) reading(stdin io.Reader) *childProcess {
	p.Stdin = stdin
	return p
}

func inputPath(name string) string { return filepath.Join("..", "..", "testdata", "inputs", name) }

func tempFile(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func contentOf(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func familyFile(t testing.TB, family gen.Family) string {
	t.Helper()
	var text strings.Builder
	if err := gen.Write(t.Context(), &text, family); err != nil {
		t.Fatal(err)
	}
	return tempFile(t, text.String())
}

// endlessFile holds a formula that no solver decides.
func endlessFile(t *testing.T) string {
	return familyFile(t, gen.Random{Vars: 1000, Clauses: 4600, K: 3, Seed: 1})
}
