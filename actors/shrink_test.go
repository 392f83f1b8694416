package actors

import (
	"context"
	"errors"
	"slices"
	"sync"
	"testing"

	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// pair is a master without workers and one node, in real time.
type pair struct {
	master, node runconfig.Session
	rosters      chan *messages.Roster
	left         chan messages.WorkerID // those that have handed their work back
}

func (p *pair) Send(address string, envelope *messages.Envelope) {
	if address == "node" {
		p.node.Deliver(envelope)
		return
	}
	p.master.Deliver(envelope)
	if last := envelope.Body.Stopped; last != nil && last.Dismissed {
		select {
		case p.left <- last.Report.From.Worker:
		default:
		}
	}
}

func (p *pair) Publish(roster *messages.Roster) { p.rosters <- roster }

// runPair runs the fixture's workers on the node, until the test ends.
func runPair(t *testing.T, f *fixture) *pair {
	t.Helper()
	p := &pair{rosters: make(chan *messages.Roster, 8), left: make(chan messages.WorkerID, 1)}
	onMaster, onNode := f.Config, f.Config
	onMaster.Network, onMaster.Workers = p, 0
	onNode.Network, onNode.Host = p, messages.Host{ID: 1, Address: "node"}
	for session, config := range map[*runconfig.Session]runconfig.Config{&p.master: onMaster, &p.node: onNode} {
		var err error
		if *session, err = Builtin().NewSession(config); err != nil {
			t.Fatal(err)
		}
	}
	var running sync.WaitGroup
	ctx, cancel := context.WithCancel(t.Context())
	t.Cleanup(func() {
		cancel()
		running.Wait()
	})
	running.Go(func() { _, _ = p.master.Run(ctx) })
	p.master.AddHost(onNode.ThisHost())
	for roster := range p.rosters {
		if slices.ContainsFunc(roster.Hosts, func(h messages.Host) bool { return h.ID == 1 }) {
			p.node.SetRoster(roster)
			break
		}
	}
	running.Go(func() { _, _ = p.node.Run(ctx) })
	return p
}

func TestAWorkerThatFailsWhileItLeavesStillLeaves(t *testing.T) {
	for _, fault := range []error{errors.New("broken"), memory.TooLargeError{}} {
		searching := make(chan struct{})
		started := sync.OnceFunc(func() { close(searching) })
		p := runPair(t, newFixture(t, 2, func(f *fake, _ int) {
			f.onCall = func(method string) {
				switch {
				case f.config.Index == 0:
				case method == "Run":
					started()
				case method == "Snapshot":
					panic(fault)
				}
			}
		}))
		<-searching
		p.node.Shrink(1)
		if worker := <-p.left; worker != 1 {
			t.Errorf("worker %d has left", worker)
		}
	}
}

func TestASessionCountsTheWorkersThatMemoryCosts(t *testing.T) {
	p := runPair(t, newFixture(t, 2, func(f *fake, _ int) {
		if f.config.Index == 1 {
			panic(memory.TooLargeError{})
		}
	}))
	<-p.left
	if workers := p.node.Workers(); workers != 1 {
		t.Errorf("got %d", workers)
	}
}
