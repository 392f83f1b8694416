//go:build chaos && linux

package chaos

import (
	"fmt"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func (l *lab) await(p *process, text string) {
	l.t.Helper()
	for deadline := time.Now().Add(hangLimit); !strings.Contains(p.output(), text); time.Sleep(10 * time.Millisecond) {
		if p.ended() || time.Now().After(deadline) {
			l.t.Fatalf("%v has not logged %q:\n%s", p.Args, text, p.output())
		}
	}
}

// A master gives a node up after five seconds of silence. A shorter outage must not grow
// to that length by the pauses of TCP, gRPC and proto.actor.
func TestChaosOfAShortOutageCostsNoNode(t *testing.T) {
	const masterPatience = 5 * time.Second
	for _, outage := range []time.Duration{2 * time.Second, 3 * time.Second, 4 * time.Second} {
		// The packets are lost on the way, or dropped by the node's own host. A firewall may also
		// reset the new connections, or all, so that a dial fails at once.
		for fault, begin := range map[string]func(*lab){
			"lost": func(l *lab) { l.drop(0, "iif eth0"); l.drop(1, "iif eth0") },
			"cut":  func(l *lab) { l.cutOff(1) },
			"refused": func(l *lab) {
				l.nft(0, "add rule inet chaos in iif eth0 tcp flags syn reject with tcp reset")
				l.drop(0, "iif eth0")
			},
			"rejected": func(l *lab) { l.nft(0, "add rule inet chaos in iif eth0 meta l4proto tcp reject with tcp reset") },
		} {
			t.Run(fmt.Sprint(outage, "-", fault), func(t *testing.T) {
				t.Parallel()
				l := newLab(t, 2)
				formula := filepath.Join(l.dir, "formula.cnf")
				l.do(binary, "gen", "miter", "--bits", "4", "-o", formula)
				master := l.start(0, formula, "-j", "0", "--no-simplify")
				// This solver only waits, so the node's heartbeats do not have to compete for a core.
				node := l.start(1, "node", "-j", "1", "--join", address(0), "--external", "sh -c 'exec sleep 1000'")
				defer node.end(syscall.SIGTERM)
				l.await(node, "working")
				time.Sleep(time.Second)
				begin(l)
				time.Sleep(outage)
				l.heal(0)
				l.heal(1)
				time.Sleep(masterPatience)
				if master.ended() || strings.Contains(master.output(), "a node is lost") {
					t.Errorf("the master logged:\n%s", master.output())
				}
			})
		}
	}
}
