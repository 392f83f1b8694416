//go:build chaos && linux

package chaos

import (
	"fmt"
	"math/rand/v2"
	"syscall"
	"testing"
)

// nodes is how many a storm has. They are the hosts from 1 on, and all other hosts are masters.
const nodes = 3

func isNode(host int) bool { return host >= 1 && host <= nodes }

// storm is a pool, with the faults that are injected into it.
type storm struct {
	*lab
	random    *rand.Rand
	args      [][]string
	processes []*process // the latest of each host
	all       [][]*process
	faults    []string
}

func newStorm(t *testing.T, hosts int, seed uint64) *storm {
	return &storm{
		lab: newLab(t, hosts), random: rand.New(rand.NewPCG(seed, 0)),
		args: make([][]string, hosts), processes: make([]*process, hosts), all: make([][]*process, hosts),
	}
}

func (s *storm) restart(host int) {
	s.processes[host] = s.start(host, s.args[host]...)
	s.all[host] = append(s.all[host], s.processes[host])
}

func (s *storm) strike() {
	hosts := len(s.processes)
	host := s.random.IntN(hosts)
	p := s.processes[host]
	fault := []string{"kill", "kill", "term", "freeze", "cut", "partition", "loss", "mend"}[s.random.IntN(8)]
	s.faults = append(s.faults, fmt.Sprint(fault, host))
	switch fault {
	case "kill", "term":
		p.end(map[string]syscall.Signal{"kill": syscall.SIGKILL, "term": syscall.SIGTERM}[fault])
		if code := p.ProcessState.ExitCode(); code <= 0 && (!isNode(host) || s.random.IntN(3) > 0) {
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
