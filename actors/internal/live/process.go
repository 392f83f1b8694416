package live

import (
	"fmt"
	"runtime/debug"
	"sync/atomic"
	"time"

	protoactor "github.com/asynkron/protoactor-go/actor"
	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/messages"
)

// process joins one actor to proto.actor, and is its outbox.
type process struct {
	system   *system
	self     actor.Address
	pid      *protoactor.PID
	stopping atomic.Bool // a Stop or a Dismiss is in the mailbox, so slices are skipped
	// dismissed says that the worker was told to leave its host, and handedBack that it has.
	dismissed, handedBack atomic.Bool

	receiver actor.Actor
	now      time.Duration
	failure  string
	tooLarge *memory.TooLargeError // if that was the failure
	// conflicts are those of a worker's earlier incarnations.
	conflicts int64
}

func (p *process) receive(c protoactor.Context) {
	switch m := c.Message().(type) {
	case *protoactor.Restarting:
		if w, ok := p.receiver.(actor.Restartable); ok {
			next := w.Restart(p.failure)
			p.receiver = next
			p.restart(next.Totals().Conflicts)
		}
	case *protoactor.Stopping:
		if w, ok := p.receiver.(actor.Restartable); ok {
			w.Close()
		}
	case *messages.Slice:
		p.system.cores <- struct{}{}
		defer func() { <-p.system.cores }()
		if !p.stopping.Load() {
			p.deliver(m)
		}
	case messages.Message:
		p.deliver(m)
	}
}

// restart starts a worker's new incarnation. If the old one ran out of memory, the guard
// decides instead whether it tries again. If it failed while it was leaving, the new one leaves without a snapshot.
func (p *process) restart(conflicts int64) {
	searched := conflicts > p.conflicts
	p.conflicts = conflicts
	switch {
	case p.dismissed.Load():
		p.After(0, &messages.Dismiss{})
	case p.tooLarge == nil:
		p.After(0, &messages.Start{})
	default:
		p.system.outOfMemory <- outOfMemory{p.self.Worker, *p.tooLarge, searched} // The channel has room for every worker.
	}
}

func (p *process) deliver(m messages.Message) {
	if !p.system.closed.Load() {
		defer p.recordFailure()
		p.now = time.Since(p.system.started)
		p.receiver.Receive(p, m)
	}
}

// recordFailure keeps the cause and logs the stack of a panic, which proto.actor would lose.
// It then panics again, so that the supervisor acts.
func (p *process) recordFailure() {
	reason := recover()
	if reason == nil {
		return
	}
	p.failure, p.tooLarge = fmt.Sprint(reason), nil
	if cause, ok := reason.(memory.TooLargeError); ok {
		p.tooLarge = &cause
	}
	stack := debug.Stack()
	// An engine that runs as a coroutine brings the stack of its own goroutine.
	if inner, ok := reason.(interface{ Stack() []byte }); ok {
		stack = inner.Stack()
	}
	p.system.log.WithFields(logrus.Fields{"actor": p.self.String(), "cause": p.failure, "stack": string(stack)}).
		Debug("an actor panicked")
	panic(fmt.Sprintf("the %v failed: %s", p.self, p.failure))
}

func (p *process) Send(to actor.Address, m messages.Message) { p.system.send(to, m) }

func (p *process) After(delay time.Duration, m messages.Message) {
	if delay == 0 {
		p.system.send(p.self, m)
	} else {
		p.system.sendAfter(delay, p.self, m)
	}
}

func (p *process) Now() time.Duration { return p.now }
