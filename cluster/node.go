package cluster

import (
	"context"
	"runtime/debug"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// Equip returns how this host runs a job: all of the configuration but the network,
// and the host's identity.
type Equip func(job *messages.Job, formula *cnf.Formula) (runconfig.Config, error)

// node lends this host's cores to one master at a time.
type node struct {
	*host
	equip  Equip
	memory memory.Size
	stay   *stay          // nil while the node is free
	idle   int            // beats since it was freed
	over   messages.RunID // the last that it is done with
	reason string         // why it could not take part in that one, if so
}

// Serve runs a node until ctx ends, and then hands its work back. It calls
// listening once the ports are open.
func Serve(ctx context.Context, s Settings, limit memory.Size, equip Equip, listening func(address string)) error {
	h, err := startHost(&s, nodeKind)
	if err != nil {
		return err
	}
	defer h.close()
	listening(h.address())
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	refused := make(chan error, 1)
	h.membership.helpers.Go(func() {
		if err := h.membership.joinFirst(ctx); err != nil {
			refused <- err
			return
		}
		h.membership.keepJoining(ctx)
	})
	n := &node{host: h, equip: equip, memory: limit}
	defer n.leave()
	beats := time.NewTicker(beatEvery)
	defer beats.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case err := <-refused:
			return err
		case <-beats.C:
			n.beat()
		case envelope := <-h.inbox:
			n.handle(envelope)
		case event := <-n.events():
			if err := event(); err != nil {
				n.log.Warnf("cannot take part in the run of %s: %v", n.stay.master, err)
				n.over, n.reason = n.stay.run, err.Error()
				n.tell(n.stay.master, n.over, &messages.Goodbye{Reason: n.reason})
				n.free()
			}
		}
	}
}

func (n *node) events() <-chan func() error {
	if n.stay == nil {
		return nil
	}
	return n.stay.events
}

func (n *node) handle(envelope *messages.Envelope) {
	if n.stay != nil && n.stay.run == envelope.Run {
		n.stay.silence = 0
		if envelope.Body.Goodbye == nil || envelope.Body.Goodbye.Echo {
			n.stay.handle(envelope)
			return
		}
		n.tell(envelope.From, envelope.Run, &messages.Goodbye{Echo: true})
		n.log.WithField("master", envelope.From).Info("the run is over")
		n.over, n.reason = envelope.Run, ""
		n.free()
		n.membership.missed(envelope.From) // The next master may well come there.
		return
	}
	switch {
	case envelope.Body.Invite == nil && envelope.Body.Roster == nil:
		// A roster invites too: it is meant for a process that was at this address before.
	case envelope.Run == n.over:
		if n.reason != "" {
			n.tell(envelope.From, n.over, &messages.Goodbye{Reason: n.reason}) // The first may have been lost.
		}
	case n.stay != nil && n.stay.master != envelope.From:
		n.tell(envelope.From, envelope.Run, &messages.Busy{Master: n.stay.master})
	default:
		// A new run at the old master's address shows that the old one is dead.
		n.free()
		n.log.WithField("master", envelope.From).Info("joining a run")
		n.stay = newStay(n, envelope.From, envelope.Run)
	}
}

func (n *node) beat() {
	if n.stay == nil {
		if n.idle++; n.idle == tidyAfter {
			debug.FreeOSMemory()
		}
		return
	}
	if n.stay.silence++; n.stay.silence > masterPatience {
		n.log.WithField("master", n.stay.master).Warn("the master is lost; waiting for the next")
		n.free()
		return
	}
	if n.stay.silence >= suspicion {
		n.membership.missed(n.stay.master)
	}
	n.stay.beat()
}

// suspicion is the silence, in beats, after which a node looks for a new process at
// its master's address.
const suspicion = 4

// tidyAfter is when, in beats, a free node collects again. The run's stopped timers hold
// on to its formula until they would have fired.
const tidyAfter = 6

// free drops all that the node holds of a run.
func (n *node) free() {
	if n.stay != nil {
		n.stay.end()
		n.stay, n.idle = nil, 0
		debug.FreeOSMemory()
	}
}

// leave waits for the master's answer, which shows that the workers' last reports and
// snapshots have arrived. Those can be large, so it waits on while the master is heard from.
func (n *node) leave() {
	if n.stay == nil {
		return
	}
	n.stay.end()
	n.tell(n.stay.master, n.stay.run, &messages.Goodbye{})
	for deadline := time.After(handOverWithin); ; {
		select {
		case envelope := <-n.inbox:
			if envelope.Run == n.stay.run && envelope.Body.Goodbye != nil {
				return
			}
		case <-time.After(suspicion * beatEvery):
			return
		case <-deadline:
			return
		}
	}
}
