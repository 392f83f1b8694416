// Package node is the node's side of the pool's protocol, which package master describes. A node
// works for one master at a time, and waits for the next when a run is over.
package node

import (
	"context"
	"runtime/debug"
	"time"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/cluster/internal/membership"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

const (
	// suspectAfter is the silence after which a node suspects that its master has gone, and starts
	// to look for a new process at the master's address.
	suspectAfter host.Heartbeats = 4
	// collectAfter is when an idle node collects garbage a second time. The first time cannot free
	// the formula, because the run's stopped timers refer to it until they would have fired.
	collectAfter host.Heartbeats = 6
	// handOverTimeout is how long a node that is shutting down may take to send its last snapshots.
	handOverTimeout = 10 * time.Second
)

// node is the state of the event loop in Serve.
type node struct {
	host      *host.Host
	resources runconfig.Node
	current   *participation // nil while the node is idle
	idleFor   host.Heartbeats
	// finished is the last run that the node is done with, and will not join again. If it was
	// unable to take part in that run, failure says why.
	finished messages.RunID
	failure  string
}

// Serve runs a node until ctx ends, and then hands its work back to the master.
func Serve(ctx context.Context, pool runconfig.Pool, resources runconfig.Node) error {
	h, err := host.Start(pool, membership.Node, resources.Log)
	if err != nil {
		return err
	}
	defer h.Close()
	h.Log.WithField("address", h.Address()).WithField("workers", resources.Workers).Info("listening")
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	refused := h.Members.JoinInBackground(ctx)
	n := &node{host: h, resources: resources}
	defer n.handOver()
	heartbeats := time.NewTicker(host.HeartbeatInterval)
	defer heartbeats.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case err := <-refused:
			return err
		case <-heartbeats.C:
			n.onHeartbeat()
		case envelope := <-h.Inbox():
			n.handle(envelope)
		case event := <-n.events():
			if err := event(); err != nil {
				n.withdraw(err)
			}
		}
	}
}

// events returns nil while the node is idle, and a select never receives from that.
func (n *node) events() <-chan func() error {
	if n.current == nil {
		return nil
	}
	return n.current.events
}

// withdraw leaves a run that this node cannot take part in, and tells the master why.
func (n *node) withdraw(cause error) {
	n.host.Log.Warnf("cannot take part in the run of %s: %v", n.current.master, cause)
	n.finished, n.failure = n.current.run, cause.Error()
	n.current.send(&messages.Goodbye{Reason: n.failure})
	n.becomeIdle()
}

func (n *node) handle(envelope *messages.Envelope) {
	switch {
	case n.current != nil && n.current.run == envelope.Run:
		n.handleCurrentRun(envelope)
	case envelope.Body.Invite != nil, envelope.Body.Roster != nil:
		// A roster counts as an invitation. The master meant it for an earlier process at this
		// address, and sends no Invite here until that one has timed out.
		n.onInvitation(envelope.From, envelope.Run)
	}
}

func (n *node) handleCurrentRun(envelope *messages.Envelope) {
	n.current.silence = 0
	if envelope.Body.Goodbye == nil || envelope.Body.Goodbye.Echo {
		n.current.handle(envelope)
		return
	}
	n.host.Send(envelope.From, envelope.Run, &messages.Goodbye{Echo: true})
	n.host.Log.WithField("master", envelope.From).Info("the run is over")
	n.finished, n.failure = envelope.Run, ""
	n.becomeIdle()
	n.host.Members.MarkLost(envelope.From) // The next master is likely to use the same address.
}

func (n *node) onInvitation(master string, run messages.RunID) {
	switch {
	case run == n.finished:
		if n.failure != "" {
			n.host.Send(master, run, &messages.Goodbye{Reason: n.failure}) // Our first Goodbye may have been lost.
		}
	case n.current != nil && n.current.master != master:
		n.host.Send(master, run, &messages.Busy{Master: n.current.master})
	default:
		// Either the node is idle, or a new run has started at the address of its master, which
		// shows that the old master is dead.
		n.becomeIdle()
		n.host.Log.WithField("master", master).Info("joining a run")
		n.current = participate(n.host, n.resources, master, run)
	}
}

func (n *node) onHeartbeat() {
	if n.current == nil {
		n.idleFor++
		if n.idleFor == collectAfter {
			debug.FreeOSMemory()
		}
		return
	}
	n.current.silence++
	if n.current.silence > host.MasterTimeout {
		n.host.Log.WithField("master", n.current.master).Warn("the master is lost; waiting for the next")
		n.becomeIdle()
		return
	}
	if n.current.silence >= suspectAfter {
		n.host.Members.MarkLost(n.current.master)
	}
	n.current.onHeartbeat()
}

// becomeIdle stops the work on the current run, if there is one, and frees its memory.
func (n *node) becomeIdle() {
	if n.current != nil {
		n.current.end()
		n.current, n.idleFor = nil, 0
		debug.FreeOSMemory()
	}
}

// handOver stops the workers and says goodbye. It then waits for the master's answer, which shows
// that the workers' last reports and snapshots have arrived. Those can be large, so it keeps waiting
// for as long as it hears from the master, up to handOverTimeout.
func (n *node) handOver() {
	if n.current == nil {
		return
	}
	n.current.end()
	n.current.send(&messages.Goodbye{})
	deadline := time.After(handOverTimeout)
	for {
		select {
		case envelope := <-n.host.Inbox():
			if envelope.Run == n.current.run && envelope.Body.Goodbye != nil {
				return
			}
		case <-time.After(time.Duration(suspectAfter) * host.HeartbeatInterval):
			return
		case <-deadline:
			return
		}
	}
}
