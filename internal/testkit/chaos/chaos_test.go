//go:build chaos && linux

package chaos

import (
	"flag"
	"fmt"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

var runs = flag.Uint64("runs", 100, "chaos runs")

// variables gives each engine a few seconds of work.
var variables = map[string]int{"cdcl": 176, "dpll": 126, "hybrid": 170}

const (
	hosts = 4 // the master's is 0
	// Faults stop after stormTime, so that a run that does not end has hung.
	stormTime = 8 * time.Second
	hangLimit = 4 * time.Minute
)

// parity writes a system of XORs over three variables each that has exactly one
// solution, or none. No part of the search can be skipped without missing it.
func parity(t *testing.T, random *rand.Rand, path string, vars int, satisfiable bool) {
	solution := make([]int, vars)
	for v := range solution {
		solution[v] = random.IntN(2)
	}
	rows := fullRank(random, vars)
	if !satisfiable {
		rows = append(rows, random.Perm(vars)[:3])
	}
	var text strings.Builder
	fmt.Fprintf(&text, "p cnf %d %d\n", vars, 4*len(rows))
	for i, row := range rows {
		sum := solution[row[0]] ^ solution[row[1]] ^ solution[row[2]] ^ i/vars
		for values := range uint(8) {
			if bits.OnesCount(values)%2 == sum {
				continue
			}
			for k, v := range row {
				fmt.Fprint(&text, (v+1)*(1-2*int(values>>k&1)), " ")
			}
			text.WriteString("0\n")
		}
	}
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		t.Fatal(err)
	}
}

// fullRank returns n independent rows, with each variable in three of them.
func fullRank(random *rand.Rand, n int) [][]int {
	for {
		columns := [3][]int{random.Perm(n), random.Perm(n), random.Perm(n)}
		var rows [][]int
		basis := map[int]*big.Int{}
		for i := range n {
			row, vector := []int{columns[0][i], columns[1][i], columns[2][i]}, new(big.Int)
			for _, v := range row {
				vector.SetBit(vector, v, 1)
			}
			for basis[vector.BitLen()] != nil {
				vector.Xor(vector, basis[vector.BitLen()])
			}
			if vector.Sign() == 0 || row[0] == row[1] || row[0] == row[2] || row[1] == row[2] {
				break
			}
			basis[vector.BitLen()], rows = vector, append(rows, row)
		}
		if len(rows) == n {
			return rows
		}
	}
}

// storm is one run of a master and its nodes, with the faults that are injected into it.
type storm struct {
	*lab
	random    *rand.Rand
	args      [hosts][]string
	processes [hosts]*process
	faults    []string
}

func (s *storm) restart(host int) { s.processes[host] = s.start(host, s.args[host]...) }

func (s *storm) strike() {
	host := s.random.IntN(hosts)
	p := s.processes[host]
	fault := []string{"kill", "kill", "term", "freeze", "cut", "partition", "loss", "mend"}[s.random.IntN(8)]
	s.faults = append(s.faults, fmt.Sprint(fault, host))
	switch fault {
	case "kill", "term":
		p.end(map[string]syscall.Signal{"kill": syscall.SIGKILL, "term": syscall.SIGTERM}[fault])
		if code := p.ProcessState.ExitCode(); code <= 0 && (host == 0 || s.random.IntN(3) > 0) {
			s.restart(host)
		}
	case "freeze":
		p.signal(syscall.SIGSTOP)
	case "cut":
		s.cutOff(host)
	case "partition":
		s.drop(host, "ip saddr "+ip((host+1+s.random.IntN(hosts-1))%hosts))
	case "loss":
		s.drop(host, "numgen random mod 100 lt 20")
	case "mend":
		s.mend(host)
	}
}

func (s *storm) mend(host int) {
	s.heal(host)
	s.processes[host].signal(syscall.SIGCONT)
}

var proofKinds = []struct {
	checker string
	flags   []string
}{
	{"drat-trim", nil},
	{"drat-trim", []string{"--verify"}},
	{"lrat-check", []string{"--lrat", "--no-binary"}},
}

func TestChaos(t *testing.T) {
	strategies := []string{"steal", "master", "portfolio", "partition", "safe", "repeated", "auto"}
	for seed := range *runs {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			s := &storm{lab: newLab(t, hosts), random: rand.New(rand.NewPCG(seed, 0))}
			satisfiable, formula := seed/7%2 == 0, filepath.Join(s.dir, "formula.cnf")
			engine := []string{"cdcl", "dpll", "hybrid"}[s.random.IntN(3)]
			parity(t, s.random, formula, variables[engine], satisfiable)
			if strategies[seed%7] == "auto" {
				engine = "auto"
			}
			s.args[0] = []string{
				formula, "-n", "--strategy", strategies[seed%7], "--engine", engine,
				"-j", fmt.Sprint(s.random.IntN(4) / 3), "--scatter-time", "0.1", "--checkpoint", s.dir, "--checkpoint-every", "0.3",
			}
			if engine == "auto" {
				s.args[0] = append(s.args[0], "--no-simplify") // Gauss would leave no work.
			}
			proof, kind := filepath.Join(s.dir, "proof"), proofKinds[seed%3]
			if !satisfiable {
				s.args[0] = append(append(s.args[0], "--proof", proof), kind.flags...)
			}
			for host := 1; host < hosts; host++ {
				s.args[host] = []string{"node", "-j", fmt.Sprint(1 + s.random.IntN(2)), "--join", address(0) + "," + address(1)}
			}
			for _, host := range s.random.Perm(hosts) {
				s.restart(host)
			}
			for began := time.Now(); time.Since(began) < stormTime && !s.processes[0].ended(); s.strike() {
				time.Sleep(time.Duration(s.random.Int64N(int64(800 * time.Millisecond))))
			}
			s.finish(satisfiable)
			if !satisfiable && !t.Failed() {
				checkProof(t, kind.checker, formula, proof)
			}
		})
	}
}

// lrat-check gives its verdict as a comment.
var verified = regexp.MustCompile(`[sc] VERIFIED`)

// checkProof prefers an outside checker.
func checkProof(t *testing.T, checker, formula, proof string) {
	check := exec.Command(checker, formula, proof)
	if check.Err != nil {
		t.Log(checker, "is not installed")
		check = exec.Command(binary, "check", formula, "--proof", proof)
	}
	if out, _ := check.CombinedOutput(); !verified.Match(out) {
		t.Errorf("%s says\n%s", check.Path, out)
	}
}

// finish ends the faults of the master and of one node, so that the run can complete.
func (s *storm) finish(satisfiable bool) {
	survivor := 1 + s.random.IntN(hosts-1)
	s.mend(0)
	s.mend(survivor)
	if s.processes[survivor].ended() {
		s.restart(survivor)
	}
	for host := 1; host < hosts; host++ {
		if host != survivor && !s.processes[host].ended() && s.random.IntN(2) == 0 {
			s.mend(host)
		} else if host != survivor {
			// A host that only some can reach may hold its work for as long as it likes.
			s.cutOff(host)
		}
	}
	master, want := s.processes[0], map[bool]int{true: 10, false: 20}[satisfiable]
	select {
	case <-master.done:
	case <-time.After(hangLimit):
		master.end(syscall.SIGQUIT)
	}
	s.t.Log(s.args[0][3], s.args[0][5], s.faults)
	failed := master.ProcessState.ExitCode() != want || strings.Contains(master.output(), "worker failed")
	for _, p := range s.processes[1:] {
		p.end(syscall.SIGTERM)
		if p.ProcessState.ExitCode() > 0 {
			failed = true
		}
	}
	if failed {
		s.t.Errorf("want exit code %d", want)
		for _, p := range s.processes {
			s.t.Logf("%v: %v\n%.6000s", p.Args, p.ProcessState, p.output())
		}
	}
}
