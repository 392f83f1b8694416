package bench

import (
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// TestMain lets the test binary stand in for a solver.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == "fake" {
		if err := act(os.Args[2:]); err != nil {
			panic(err)
		}
		return
	}
	os.Exit(m.Run())
}

// act carries out the VERB:VALUE steps among args, whose last is the formula.
func act(args []string) (err error) {
	for _, step := range args {
		verb, value, _ := strings.Cut(step, ":")
		number, _ := strconv.Atoi(value)
		switch verb {
		case "say":
			fmt.Println(value)
		case "exit":
			os.Exit(number)
		case "panic":
			panic(value)
		case "hold":
			runtime.KeepAlive(resident(number))
		case "copy":
			var data []byte
			if data, err = os.ReadFile(args[len(args)-1]); err == nil {
				err = os.WriteFile(value, data, 0o600)
			}
		case "log":
			log, _ := os.ReadFile(value)
			err = os.WriteFile(value, fmt.Appendln(log, slices.DeleteFunc(slices.Clone(args[1:len(args)-1]), isStatsFlag)), 0o600)
		case "stats":
			err = os.WriteFile(strings.TrimPrefix(args[slices.IndexFunc(args, isStatsFlag)], "--stats="), []byte(value), 0o600)
		case "spawn":
			err = exec.Command(os.Args[0], "fake", "call:"+value).Start()
		case "call": // stay until killed, or until the test hangs up
			var conn net.Conn
			if conn, err = net.Dial("tcp", value); err == nil {
				_, err = io.Copy(io.Discard, conn)
			}
		case "hang":
			time.Sleep(time.Hour)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func isStatsFlag(word string) bool { return strings.HasPrefix(word, "--stats=") }

func resident(mebibytes int) []byte {
	memory := make([]byte, mebibytes<<20)
	for i := 0; i < len(memory); i += 4096 {
		memory[i] = 1
	}
	return memory
}

func fake(name string, steps ...string) Contender {
	return Contender{Name: name, words: append([]string{os.Args[0], "fake"}, steps...)}
}

func write(t *testing.T, path, content string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// newPlan plans one formula, and fails the test if a temporary file stays.
func newPlan(t *testing.T, formula string, contenders ...Contender) *Plan {
	t.Helper()
	path := write(t, filepath.Join(t.TempDir(), "f.cnf"), formula)
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	t.Setenv("TMP", scratch)
	t.Cleanup(func() {
		if left, err := os.ReadDir(scratch); err != nil || len(left) > 0 {
			t.Errorf("temporary files stay: %v, %v", left, err)
		}
	})
	return &Plan{Contenders: contenders, Formulas: []Formula{{Name: "f.cnf", Path: path}}, Limit: time.Hour, Runs: 1}
}

func ignore(Row) error { return nil }

func measured(t *testing.T, p *Plan) Row {
	t.Helper()
	rows, err := p.Run(t.Context(), ignore)
	if err != nil {
		t.Fatal(err)
	}
	return rows[0]
}
