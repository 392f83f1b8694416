//go:build chaos && linux

package chaos

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
)

const (
	binary = "../../../bin/magpie"
	secret = "a secret for the chaos tests"
)

var labs atomic.Int64

// lab is a set of hosts, each in a network namespace, joined by a bridge in another. Nothing
// in it can reach anything outside.
type lab struct {
	t      *testing.T
	name   string
	dir    string
	starts int
}

func newLab(t *testing.T, hosts int) *lab {
	l := &lab{t: t, name: fmt.Sprint("magpie-", os.Getpid(), "-", labs.Add(1)), dir: t.TempDir()}
	l.namespace(l.name)
	l.do("ip", "-n", l.name, "link", "add", "hub", "up", "type", "bridge")
	for host := range hosts {
		space, port := l.space(host), fmt.Sprint("port", host)
		l.namespace(space)
		l.do("ip", "-n", l.name, "link", "add", port, "type", "veth", "peer", "name", "eth0", "netns", space)
		l.do("ip", "-n", l.name, "link", "set", port, "master", "hub", "up")
		l.do("ip", "-n", space, "address", "add", ip(host)+"/24", "dev", "eth0")
		l.do("ip", "-n", space, "link", "set", "eth0", "up")
		l.do("ip", "-n", space, "link", "set", "lo", "up")
		l.nft(host, "add table inet chaos; add chain inet chaos in { type filter hook input priority 0; }; "+
			"add chain inet chaos out { type filter hook output priority 0; }")
	}
	return l
}

func ip(host int) string { return fmt.Sprint("192.0.2.", host+1) }

func address(host int) string { return ip(host) + ":7000" }

func (l *lab) space(host int) string { return fmt.Sprint(l.name, "-", host) }

func (l *lab) do(words ...string) string {
	l.t.Helper()
	out, err := exec.Command(words[0], words[1:]...).CombinedOutput()
	if err != nil {
		l.t.Fatalf("%v: %v: %s", words, err, out)
	}
	return string(out)
}

func (l *lab) namespace(name string) {
	l.do("ip", "netns", "add", name)
	l.t.Cleanup(func() {
		if left := l.do("ip", "netns", "pids", name); left != "" {
			l.t.Errorf("processes are left in %s: %s", name, left)
		}
		l.do("ip", "netns", "delete", name)
	})
}

func (l *lab) nft(host int, rules string) { l.do("ip", "netns", "exec", l.space(host), "nft", rules) }

// drop has a host lose the packets that match, on their way in.
func (l *lab) drop(host int, match string) { l.nft(host, "add rule inet chaos in "+match+" drop") }

func (l *lab) cutOff(host int) {
	l.drop(host, "iif eth0")
	l.nft(host, "add rule inet chaos out oif eth0 drop")
}

func (l *lab) heal(host int) { l.nft(host, "flush table inet chaos") }

// process is a Magpie on a host.
type process struct {
	*exec.Cmd
	log  string
	done chan struct{}
}

func (l *lab) start(host int, args ...string) *process {
	l.starts++
	p := &process{log: filepath.Join(l.dir, fmt.Sprint(l.starts, "-host", host, ".log")), done: make(chan struct{})}
	log, err := os.Create(p.log)
	if err != nil {
		l.t.Fatal(err)
	}
	defer log.Close()
	words := append([]string{"netns", "exec", l.space(host), binary}, args...)
	p.Cmd = exec.Command("ip", append(words, "--listen", address(host), "--log-level", "info")...)
	p.Stdout, p.Stderr, p.Env = log, log, append(os.Environ(), "MAGPIE_SECRET="+secret)
	if err := p.Start(); err != nil {
		l.t.Fatal(err)
	}
	go func() {
		_ = p.Wait() // The tests look at the exit code.
		close(p.done)
	}()
	l.t.Cleanup(func() { p.end(syscall.SIGKILL) })
	return p
}

func (p *process) signal(s syscall.Signal) { _ = p.Process.Signal(s) } // It may have ended.

func (p *process) end(s syscall.Signal) {
	p.signal(s)
	p.signal(syscall.SIGCONT)
	<-p.done
}

func (p *process) ended() bool {
	select {
	case <-p.done:
		return true
	default:
		return false
	}
}

func (p *process) output() string {
	text, _ := os.ReadFile(p.log)
	return strings.TrimSpace(string(text))
}
