//go:build chaos && linux

package chaos

import (
	"flag"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

var runs = flag.Uint64("runs", 100, "chaos runs")

// variables gives each engine a second or two of work.
var variables = map[string]int{"cdcl": 164, "dpll": 118, "hybrid": 158}

var strategies = []string{"steal", "master", "portfolio", "partition", "safe", "repeated", "auto"}

const (
	// Faults stop after stormTime, so that a run that does not end has hung.
	stormTime = 8 * time.Second
	hangLimit = 4 * time.Minute
	// fenced is what a master says when it finds that a stand-by has taken its place.
	fenced = "taken over"
)

var proofKinds = []struct {
	checker string
	flags   []string
}{
	{"drat-trim", nil},
	{"drat-trim", []string{"--verify"}},
	{"lrat-check", []string{"--lrat", "--no-binary"}},
}

// job is one formula, for which two hosts run the same command. Whichever comes second stands by.
type job struct {
	hosts                   [2]int
	satisfiable             bool
	formula, proof, checker string
}

func (s *storm) newJob(hosts [2]int, kind uint64) job {
	dir, proofKind, strategy := s.t.TempDir(), proofKinds[kind%3], strategies[kind%7]
	j := job{hosts, kind/7%2 == 0, filepath.Join(dir, "formula.cnf"), filepath.Join(dir, "proof"), proofKind.checker}
	engine := []string{"cdcl", "dpll", "hybrid"}[s.random.IntN(3)]
	parity(s.t, s.random, j.formula, variables[engine], j.satisfiable)
	args := []string{
		j.formula, "-n", "--strategy", strategy, "-j", fmt.Sprint(s.random.IntN(4) / 3), "--scatter-time", "0.1",
		"--checkpoint", dir, "--checkpoint-every", "0.3", "--standby", "--join", address(1) + "," + address(2) + "," + address(3),
		"--priority", fmt.Sprint(1 + s.random.IntN(3)),
	}
	if strategy == "auto" {
		args = append(args, "--no-simplify") // Gauss would leave no work.
	} else {
		args = append(args, "--engine", engine)
	}
	if s.random.IntN(4) == 0 {
		args = append(args, "--max-workers", "2")
	}
	if !j.satisfiable {
		args = append(append(args, "--proof", j.proof), proofKind.flags...)
	}
	s.args[hosts[0]], s.args[hosts[1]] = args, args
	return j
}

func (j job) code() int {
	if j.satisfiable {
		return 10
	}
	return 20
}

func (s *storm) answered(j job) bool {
	return slices.ContainsFunc(j.hosts[:], func(host int) bool {
		return s.processes[host].ended() && s.processes[host].ProcessState.ExitCode() >= 10
	})
}

func TestChaos(t *testing.T) {
	for seed := range *runs {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			s := newStorm(t, nodes+4, seed)
			jobs := []job{s.newJob([2]int{0, nodes + 1}, seed), s.newJob([2]int{nodes + 2, nodes + 3}, s.random.Uint64N(42))}
			for host := 1; host <= nodes; host++ {
				s.args[host] = []string{"node", "-j", fmt.Sprint(1 + s.random.IntN(2)), "--join", address(0) + "," + address(1)}
			}
			for _, host := range s.random.Perm(len(s.args)) {
				s.restart(host)
			}
			open := func(j job) bool { return !s.answered(j) }
			for began := time.Now(); time.Since(began) < stormTime && slices.ContainsFunc(jobs, open); s.strike() {
				time.Sleep(time.Duration(s.random.Int64N(int64(500 * time.Millisecond))))
			}
			s.calm(jobs)
			for deadline := time.Now().Add(hangLimit); slices.ContainsFunc(jobs, open) && time.Now().Before(deadline); {
				time.Sleep(50 * time.Millisecond)
			}
			t.Log(s.faults)
			s.finish(jobs)
		})
	}
}

// calm ends the faults of one node, and those of a master for each job, so that the runs can complete.
func (s *storm) calm(jobs []job) {
	survivor := 1 + s.random.IntN(nodes)
	s.mend(survivor)
	if s.processes[survivor].ended() {
		s.restart(survivor)
	}
	for host := 1; host <= nodes; host++ {
		if host != survivor && !s.processes[host].ended() && s.random.IntN(2) == 0 {
			s.mend(host)
		} else if host != survivor {
			// A host that only some can reach may hold its work for as long as it likes.
			s.cutOff(host)
		}
	}
	for _, j := range jobs {
		// The other may stay frozen. But a master that lacks only its network keeps its lease, so that is healed.
		thawed := s.random.IntN(2)
		s.heal(j.hosts[1-thawed])
		s.mend(j.hosts[thawed])
		if s.processes[j.hosts[thawed]].ended() && !s.answered(j) {
			s.restart(j.hosts[thawed])
		}
	}
}

// finish thaws the masters, and checks the proofs only once those have had their chance to spoil them.
func (s *storm) finish(jobs []job) {
	for _, j := range jobs {
		if !s.answered(j) {
			s.t.Errorf("the hosts %v have hung", j.hosts)
		}
		for _, host := range j.hosts {
			s.finishMaster(j, host)
		}
		if !j.satisfiable && !s.t.Failed() {
			checkProof(s.t, j.checker, j.formula, j.proof)
		}
	}
	for host := 1; host <= nodes; host++ {
		s.processes[host].end(syscall.SIGTERM)
		if slices.ContainsFunc(s.all[host], func(p *process) bool { return p.ProcessState.ExitCode() > 0 }) {
			s.t.Errorf("the node %d has failed", host)
		}
	}
	if s.t.Failed() {
		for _, p := range slices.Concat(s.all...) {
			s.t.Logf("%v: %v\n%.6000s", p.Args, p.ProcessState, p.output())
		}
	}
}

func (s *storm) finishMaster(j job, host int) {
	s.mend(host)
	last := s.processes[host]
	if s.t.Failed() {
		last.end(syscall.SIGQUIT)
	}
	select {
	case <-last.done:
	case <-time.After(hangLimit):
		s.t.Errorf("the host %d goes on after the answer", host)
		last.end(syscall.SIGQUIT)
	}
	for _, p := range s.all[host] {
		code, out := p.ProcessState.ExitCode(), p.output()
		expected := code <= 0 || code == j.code() || code == 1 && strings.Contains(out, fenced) && !strings.Contains(out, "SATISFIABLE")
		if !expected || strings.Contains(out, "worker failed") {
			s.t.Errorf("the host %d has ended with %d, and the answer is %d", host, code, j.code())
		}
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
