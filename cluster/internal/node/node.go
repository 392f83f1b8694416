// Package node is the node's side of the pool's protocol, which package master describes. A node
// works for the masters that invite it, with as many workers for each as that one's share.
package node

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/cluster/internal/membership"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
	"github.com/magpie-sat/magpie/messages"
)

const (
	// suspectAfter is the silence after which a node suspects that its master has gone, and starts
	// to look for a new process at the master's address.
	suspectAfter host.Heartbeats = 4
	// collectAfter is when a node collects garbage a second time after a run. The first time cannot free
	// the formula, because the run's stopped timers refer to it until they would have fired.
	collectAfter host.Heartbeats = 6
	// reportEvery is the time between two calls of Progress.
	reportEvery host.Heartbeats = 4
	// handOverTimeout is how long a node that is shutting down may take to send its last snapshots.
	handOverTimeout = 10 * time.Second
)

// node is the state of the event loop in ServeOn.
type node struct {
	*resources
	runs     []*participation // the oldest first
	finished finishedRuns

	age              host.Heartbeats
	collectIn        host.Heartbeats
	idleSince        time.Time
	joined, declined int64
}

// resources are what the runs of a node share.
type resources struct {
	runconfig.Node
	host    *host.Host
	budget  *memory.Budget
	tenants memory.Tenants
	cores   chan struct{}
	// events are functions that background goroutines want run in the event loop.
	events chan func()
	// background has the goroutines that end runs and free their memory.
	background sync.WaitGroup
}

// Serve runs a node until ctx ends, and then hands its work back to the masters.
func Serve(ctx context.Context, pool runconfig.Pool, own runconfig.Node) error {
	capacity := messages.Capacity{Workers: uint32(own.Workers)}
	if len(own.Command) == 0 { // An external solver's memory is not the node's.
		capacity.Memory = int64(own.Memory)
	}
	h, err := host.Start(pool, membership.Node, capacity, own.Log)
	if err != nil {
		return err
	}
	return ServeOn(ctx, h, own)
}

func newNode(h *host.Host, own runconfig.Node) *node {
	return &node{finished: finishedRuns{}, idleSince: time.Now(), resources: &resources{
		Node: own, host: h, budget: memory.NewBudget(own.Memory), cores: make(chan struct{}, setup.Cores()), events: make(chan func()),
	}}
}

// ServeOn is Serve on a host that has its ports. It closes that in the end.
func ServeOn(ctx context.Context, h *host.Host, own runconfig.Node) error {
	defer h.Close()
	h.Log.WithField("address", h.Address()).WithField("workers", own.Workers).Info("listening")
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	refused := h.Members.JoinInBackground(ctx)
	n := newNode(h, own)
	defer n.handOver()
	n.report()
	heartbeats := time.NewTicker(host.HeartbeatInterval)
	defer heartbeats.Stop()
	for !n.idledOut() {
		select {
		case <-ctx.Done():
			return nil
		case err := <-refused:
			return err
		case <-heartbeats.C:
			n.onHeartbeat()
		case envelope := <-h.Inbox():
			n.handle(envelope)
		case event := <-n.events:
			event()
		}
		n.balance()
	}
	h.Log.Infof("there has been no master for %v; leaving", own.IdleExit)
	return nil
}

func (n *node) idledOut() bool {
	return n.IdleExit > 0 && len(n.runs) == 0 && time.Since(n.idleSince) >= n.IdleExit && len(n.host.Members.Masters()) == 0
}

func (n *node) find(run messages.RunID) *participation {
	if i := slices.IndexFunc(n.runs, func(p *participation) bool { return p.run == run }); i >= 0 {
		return n.runs[i]
	}
	return nil
}

func (n *node) handle(envelope *messages.Envelope) {
	p, goodbye := n.find(envelope.Run), envelope.Body.Goodbye
	switch {
	case goodbye != nil && !goodbye.Echo:
		n.host.Send(envelope.From, envelope.Run, &messages.Goodbye{Echo: true})
		n.finished.add(envelope.Run, "")
		if p != nil {
			p.log().Info("the run is over")
			n.remove(p)
		}
	case p != nil:
		p.handle(envelope)
	case envelope.Body.Invite != nil:
		n.onInvitation(envelope.From, envelope.Run, envelope.Body.Invite)
	}
}

func (n *node) onInvitation(master string, run messages.RunID, invite *messages.Invite) {
	// The Goodbyes here repeat one that was lost, or are for an earlier process at this address.
	if failure, finished := n.finished.recall(run); finished || invite.Workers == 0 {
		n.host.Send(master, run, &messages.Goodbye{Reason: failure})
		return
	}
	// A new run at a master's address shows that the earlier one there is over.
	if i := slices.IndexFunc(n.runs, func(p *participation) bool { return p.master == master }); i >= 0 {
		earlier := n.runs[i]
		n.remove(earlier)
		n.finished.add(earlier.run, "")
		n.finished.retryLater(earlier.run) // Perhaps it is this invitation that is late.
	}
	p := newParticipation(n.resources, master, run, invite)
	p.log().Info("joining a run")
	n.runs = append(n.runs, p)
	n.joined++
}

func (n *node) onHeartbeat() {
	for _, p := range n.runs {
		p.onHeartbeat()
	}
	n.finished.onHeartbeat()
	if n.collectIn--; n.collectIn == 0 {
		n.background.Go(n.host.FreeMemory)
	}
	if n.age++; n.age%reportEvery == 0 {
		n.report()
	}
	if n.IdleExit > 0 && len(n.host.Members.Masters()) > 0 {
		n.idleSince = time.Now()
	}
}

// withdraw leaves a run that this node cannot take part in, and tells the master why.
func (n *node) withdraw(p *participation) {
	n.host.Log.Warnf("cannot take part in the run of %s: %v", p.master, p.failure)
	n.remove(p)
	n.finished.add(p.run, p.failure.Error())
	if len(n.runs) > 0 {
		n.finished.retryLater(p.run) // It may fit once the others have gone.
	}
	p.send(&messages.Goodbye{Reason: p.failure.Error()})
	n.declined++
}

// remove stops the work on a run and frees its memory. The other runs do not wait for that.
func (n *node) remove(p *participation) {
	n.runs = slices.DeleteFunc(slices.Clone(n.runs), func(other *participation) bool { return other == p })
	n.idleSince, n.collectIn = time.Now(), collectAfter
	if p.failure == nil {
		n.finished.retryNow()
	}
	if p.admitted() {
		for _, other := range n.runs {
			other.ceiling = n.Workers
		}
	}
	p.cancel()
	n.background.Go(func() {
		p.awaitEnd()
		n.host.FreeMemory()
	})
}

func (n *node) report() {
	if n.Progress == nil {
		return
	}
	progress := runconfig.NodeProgress{
		Address: n.host.Address(), Workers: n.Workers, Nodes: 1 + len(n.host.Members.Nodes()), Masters: len(n.host.Members.Masters()),
		Joined: n.joined, Declined: n.declined,
	}
	for _, p := range n.runs {
		progress.Runs = append(progress.Runs, runconfig.PoolRun{
			Master: p.master, Priority: int(p.invite.Priority), Workers: p.workers(), Preparing: !p.ready(),
		})
	}
	n.Progress(progress)
}

// handOver stops the workers and says goodbye. It then waits for the masters' answers, which show
// that the workers' last reports and snapshots have arrived. Those can be large, so it keeps waiting
// for as long as it hears from a master, up to handOverTimeout.
func (n *node) handOver() {
	defer n.background.Wait()
	for _, p := range n.runs {
		p.cancel()
	}
	for _, p := range n.runs {
		p.awaitEnd()
		p.send(&messages.Goodbye{})
	}
	deadline := time.After(handOverTimeout)
	const patience = time.Duration(suspectAfter) * host.HeartbeatInterval
	for silence := time.NewTimer(patience); len(n.runs) > 0; {
		select {
		case envelope := <-n.host.Inbox():
			if p := n.find(envelope.Run); p != nil && envelope.Body.Goodbye != nil {
				n.runs = slices.DeleteFunc(n.runs, func(other *participation) bool { return other == p })
			} else if p != nil {
				silence.Reset(patience)
			}
		case <-silence.C:
			return
		case <-deadline:
			return
		}
	}
}
