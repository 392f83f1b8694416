//go:build chaos && linux

package chaos

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

var soakTime = flag.Duration("soak", 30*time.Minute, "length of the long run")

const nodeMemory = 80 // MiB

// status returns a figure of /proc/PID/status.
func (p *process) status(key string) (value int) {
	text, _ := os.ReadFile(fmt.Sprint("/proc/", p.Process.Pid, "/status"))
	_, rest, _ := strings.Cut(string(text), key+":")
	_, _ = fmt.Sscan(rest, &value) // A process that has ended has 0.
	return value
}

// goroutines returns the count in the master's latest line on its health.
func (p *process) goroutines() (count int) {
	out := p.output()
	if i := strings.LastIndex(out, "goroutines="); i >= 0 {
		_, _ = fmt.Sscan(out[i+len("goroutines="):], &count)
	}
	return count
}

// The master's figures are compared between the second quarter of the run and the last.
func TestSoak(t *testing.T) {
	const hosts = 1 + nodes
	s := newStorm(t, hosts, 1)
	formula := filepath.Join(s.dir, "formula.cnf")
	s.do(binary, "gen", "miter", "--bits", "24", "-o", formula)
	s.args[0] = []string{formula, "-j", "0", "--strategy", "steal", "--checkpoint", s.dir, "--checkpoint-every", "20"}
	for host := 1; host < hosts; host++ {
		s.args[host] = []string{"node", "-j", "1", "--join", address(0), "--memory", fmt.Sprint(nodeMemory)}
	}
	for host := range hosts {
		s.restart(host)
	}
	master, samples, nodePeak := s.processes[0], map[string][]int{}, 0
	for began := time.Now(); time.Since(began) < *soakTime; {
		// Host 1 is never restarted, so that one worker runs for the whole test.
		host := 2 + s.random.IntN(hosts-2)
		switch s.random.IntN(4) {
		case 0:
			s.processes[host].end(syscall.SIGKILL)
		case 1:
			s.processes[host].end(syscall.SIGTERM)
		case 2:
			s.processes[host].signal(syscall.SIGSTOP)
		case 3:
			s.cutOff(host)
		}
		time.Sleep(time.Duration(s.random.IntN(15)) * time.Second)
		s.mend(host)
		if s.processes[host].ended() {
			s.restart(host)
		}
		time.Sleep(5 * time.Second)
		files, _ := os.ReadDir(fmt.Sprint("/proc/", master.Process.Pid, "/fd"))
		samples["KiB"] = append(samples["KiB"], master.status("VmRSS"))
		samples["open files"] = append(samples["open files"], len(files))
		samples["goroutines"] = append(samples["goroutines"], master.goroutines())
		for _, p := range s.processes[1:] {
			nodePeak = max(nodePeak, p.status("VmHWM"))
		}
	}
	if master.ended() || s.processes[1].ended() || nodePeak > nodeMemory<<10 {
		t.Errorf("the master:\n%s\nhost 1:\n%s", master.output(), s.processes[1].output())
	}
	t.Logf("%d joins; the nodes' peak was %d KiB; host 1 shed clauses %d times", strings.Count(master.output(), "has joined"),
		nodePeak, strings.Count(s.processes[1].output(), "forgetting"))
	for name, all := range samples {
		quarter := len(all) / 4
		early, late := median(all[quarter:2*quarter]), median(all[len(all)-quarter:])
		t.Logf("the master's %s: %d, then %d", name, early, late)
		if early == 0 || late > early+early/4+4 {
			t.Errorf("the master's %s are not level: %v", name, all)
		}
	}
}

func median(values []int) int { return slices.Sorted(slices.Values(values))[len(values)/2] }
