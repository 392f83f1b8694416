//go:build unix

package main

import (
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/internal/tools/gen"
)

var usedPorts sync.Map

// freeAddress returns a loopback address whose port and next port are free. They lie
// below those that the system hands out for outgoing connections.
func freeAddress(t *testing.T) string {
	t.Helper()
	for range 100 {
		port := 10000 + 2*rand.IntN(5000)
		first, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port))
		if err != nil {
			continue
		}
		second, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port+1))
		if first.Close(); err == nil {
			second.Close()
			if _, taken := usedPorts.LoadOrStore(port, true); !taken {
				return first.Addr().String()
			}
		}
	}
	t.Fatal("there is no free port")
	return ""
}

// daemon is a process whose log can be read while it runs.
type daemon struct {
	*childProcess
	log, address string
}

func startDaemon(t *testing.T, address string, args ...string) *daemon {
	t.Helper()
	d := &daemon{log: filepath.Join(t.TempDir(), "log"), address: address}
	if args = append(args, "--log-level=info"); address != "" {
		args = append(args, "--listen", address)
	}
	d.childProcess = newProcess(t, args...)
	log, err := os.Create(d.log)
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	d.Stderr = log
	d.start()
	t.Cleanup(func() {
		if _ = d.Process.Kill(); t.Failed() {
			t.Logf("%v logged:\n%s", d.Args[1:], contentOf(t, d.log))
		}
		_ = d.Wait() // The test may have waited already.
	})
	return d
}

func startNode(t *testing.T, args ...string) *daemon {
	t.Helper()
	return startDaemon(t, freeAddress(t), append([]string{"node", "-j1"}, args...)...).logs("listening", 1)
}

// logs waits until the text has been logged so many times.
func (d *daemon) logs(text string, times int) *daemon {
	d.t.Helper()
	for deadline := time.Now().Add(hangLimit); strings.Count(contentOf(d.t, d.log), text) < times; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			d.t.Fatalf("%v has not logged %q %d times", d.Args[1:], text, times)
		}
	}
	return d
}

func (d *daemon) send(signal syscall.Signal) *daemon {
	d.t.Helper()
	if err := d.Process.Signal(signal); err != nil {
		d.t.Fatal(err)
	}
	return d
}

// hardFile has no model, and takes dpll most of a second.
func hardFile(t *testing.T) string {
	return familyFile(t, gen.Random{Vars: 300, Clauses: 1278, K: 3, Seed: 1})
}

func TestAPoolServesEveryStrategyInTurn(t *testing.T) {
	t.Parallel()
	first := startNode(t)
	second := startNode(t, "--join", first.address)
	sat, unsat := familyFile(t, gen.Miter{Bits: 6, Sat: true, Seed: 1}), familyFile(t, gen.Pigeonhole{Holes: 7, Pigeons: 8})
	stats := filepath.Join(t.TempDir(), "stats")
	for i, strategy := range []string{"portfolio", "master", "steal", "partition", "safe", "repeated"} {
		for input, code := range map[string]exitCode{sat: exitSatisfiable, unsat: exitUnsatisfiable} {
			newProcess(t, input, "-j0", "--strategy", strategy, "--engine", []string{"cdcl", "dpll", "hybrid"}[i%3],
				"--listen", freeAddress(t), "--join", first.address, "--stats", stats).answers(code)
			if workers := readRunStats(t, stats).Workers; len(workers) == 0 || !strings.Contains(workers[0].Host, "127.0.0.1") {
				t.Errorf("%s: got the workers %+v", strategy, workers)
			}
		}
	}
	first.send(syscall.SIGTERM).exits(exitOK)
	second.send(syscall.SIGTERM).exits(exitOK)
}

// The formula's numbers are sparse, so the nodes must know its names.
func TestAProofOutlivesANodeAndTheMaster(t *testing.T) {
	t.Parallel()
	sparse := regexp.MustCompile(`[1-9][0-9]*`).ReplaceAllString(contentOf(t, familyFile(t, gen.Miter{Bits: 7})), "${0}00")
	for _, flag := range []string{"--binary", "--verify", "--lrat"} {
		t.Run(flag, func(t *testing.T) {
			t.Parallel()
			formula, proof, address := tempFile(t, sparse), filepath.Join(t.TempDir(), "proof"), freeAddress(t)
			args := []string{formula, proof, flag, "-j0", "--strategy=steal", "--checkpoint", t.TempDir(), "--checkpoint-every=0.02"}
			doomed := startNode(t, "--join", address)
			startNode(t, "--join", address)
			master := startDaemon(t, address, append(args, "--conflicts=10000")...).logs("a node has joined", 1).logs("saved a checkpoint", 1)
			doomed.send(syscall.SIGKILL)
			_, _ = master.Process.Kill(), master.Wait()
			startDaemon(t, address, args...).answers(exitUnsatisfiable).prints("resuming")
			if flag == "--lrat" {
				requireLRAT(t, formula, proof, false)
			} else {
				requireProof(t, formula, proof)
			}
		})
	}
}

func TestALostNodesWorkGoesOutAgain(t *testing.T) {
	t.Parallel()
	for signal, message := range map[syscall.Signal]string{
		syscall.SIGTERM: "a node has left", syscall.SIGKILL: "a node is lost", syscall.SIGSTOP: "a node is lost",
	} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			address, stats := freeAddress(t), filepath.Join(t.TempDir(), "stats")
			// The node starts first. Its solver only waits, so it holds the work until it goes.
			doomed := startNode(t, "--join", address, "--external", "sh -c 'exec sleep 100'").logs("unreachable", 1)
			master := startDaemon(t, address, cleanUnsat, "-j0", "--no-simplify", "--stats", stats).logs("a node has joined", 1)
			doomed.logs("working", 1).send(signal)
			master.logs(message, 1).logs("there are no workers", 1)
			startNode(t, "--join", address)
			master.answers(exitUnsatisfiable)
			if workers := readRunStats(t, stats).Workers; len(workers) != 2 || workers[0].Engine != "external" || workers[1].Engine != "cdcl" {
				t.Errorf("got the workers %+v", workers)
			}
		})
	}
}

func TestAFrozenNodeComesBack(t *testing.T) {
	t.Parallel()
	node := startNode(t)
	master := startDaemon(t, freeAddress(t), endlessFile(t), "-j0", "--engine=dpll", "--join", node.address)
	node.logs("working", 1).send(syscall.SIGSTOP)
	master.logs("a node is lost", 1)
	node.send(syscall.SIGCONT).logs("working", 2)
	master.logs("a node has joined", 2).send(syscall.SIGTERM).answers(exitOK)
}

func TestAMasterCannotMakeANodeRunACommand(t *testing.T) {
	t.Parallel()
	trace := filepath.Join(t.TempDir(), "trace")
	newProcess(t, cleanSat, "-j0", "--no-simplify", "--external", "touch "+trace, "--listen", freeAddress(t), "--join", startNode(t).address).answers(exitSatisfiable)
	if _, err := os.Stat(trace); err == nil {
		t.Error("the node ran the master's command")
	}
}

func TestClusterErrorsNameTheCause(t *testing.T) {
	t.Parallel()
	secret := newProcess(t, "secret").exits(exitOK).stdout.String()
	other := newProcess(t, "secret").exits(exitOK).stdout.String()
	node := startNode(t, "--secret-file", tempFile(t, secret))
	for message, args := range map[string][]string{
		"it has another secret":  {"--listen", freeAddress(t), "--join", node.address, "--secret-file", tempFile(t, other)},
		"address already in use": {"--listen", node.address},
		"needs a secret":         {"--listen", ":7000"},
		"fewer than 16":          {"--listen", freeAddress(t), "--secret-file", tempFile(t, "short")},
		"holds no secret":        {"--listen", freeAddress(t), "--secret-file", tempFile(t, "")},
		"cannot read the secret": {"--listen", freeAddress(t), "--secret-file", "missing"},
		"want HOST:PORT":         {"--listen", "7000"},
		"give --listen":          {"--join", node.address},
	} {
		for _, command := range []string{"node", cleanSat} {
			newProcess(t, append([]string{command, "--log-level=warn"}, args...)...).failsWith(message)
		}
	}
	p := newProcess(t, cleanSat, "-j0", "--no-simplify", "--listen", freeAddress(t), "--join", node.address, "--log-level=trace")
	p.Env = append(os.Environ(), "MAGPIE_SECRET="+strings.TrimSpace(secret))
	if p.answers(exitSatisfiable); strings.Contains(p.String()+contentOf(t, node.log), strings.TrimSpace(secret)) {
		t.Error("the secret was logged")
	}
}

func TestANodeRestartedUnderAStalledMasterJoinsAgain(t *testing.T) {
	t.Parallel()
	master := startDaemon(t, freeAddress(t), endlessFile(t), "-j0", "--engine=dpll")
	node := startNode(t, "--join", master.address).logs("working", 1)
	master.send(syscall.SIGSTOP)
	node.send(syscall.SIGTERM).exits(exitOK)
	again := startDaemon(t, node.address, "node", "-j1", "--join", master.address).logs("listening", 1)
	master.send(syscall.SIGCONT)
	again.logs("working", 1)
}

func TestAStrangeMasterEndsNoNode(t *testing.T) {
	t.Parallel()
	address := freeAddress(t)
	node := startNode(t, "--join", address).logs("unreachable", 1)
	stranger := startDaemon(t, address, cleanSat, "-j0", "--no-simplify", "--secret-file", tempFile(t, "another secret altogether"))
	node.logs("it has another secret", 1)
	stranger.logs("has another secret", 1).send(syscall.SIGTERM).answers(exitOK)
	newProcess(t, cleanSat, "-j0", "--no-simplify", "--listen", address).answers(exitSatisfiable)
}

func TestAnExternalSolverGetsNoSecretAndIsRemembered(t *testing.T) {
	dir := t.TempDir()
	p := newProcess(t, cleanUnsat, "-j1", "--checkpoint", dir, "--external", `sh -c 'test -z "$MAGPIE_SECRET" && echo s UNSATISFIABLE && exit 20'`)
	p.Env = append(os.Environ(), "MAGPIE_SECRET=something")
	p.answers(exitUnsatisfiable)
	if p := newProcess(t, cleanUnsat, "--checkpoint", dir).answers(exitUnsatisfiable); !strings.Contains(p.stderr.String(), "taken on trust") {
		t.Errorf("no warning from %v", p)
	}
}
