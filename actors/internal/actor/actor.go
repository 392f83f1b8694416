// Package actor is the vocabulary that the roles and the runtimes share: what an actor is,
// how it is addressed, and what it may do.
//
// An actor decides by its messages alone, and reaches the world, time included, only through
// an Outbox. That is why the same code runs on proto.actor (package live) and in virtual
// time (package sim).
package actor

import (
	"time"

	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// HeartbeatEvery is how often a worker repeats whatever may have been lost.
const HeartbeatEvery = 500 * time.Millisecond

// Actor handles one message at a time. It fails by panicking.
type Actor interface {
	Receive(out Outbox, m messages.Message)
}

// Restartable is an actor that owns an engine, and that is restarted when it fails.
// The failure of any other actor is a bug of ours, and ends the run.
type Restartable interface {
	Actor
	// Restart closes an actor that has failed, and returns its next incarnation.
	Restart(failure string) Restartable
	// Totals returns the counters of all incarnations. Virtual time passes by their ticks.
	Totals() messages.Counters
	// Close frees the engine. It never panics.
	Close()
}

// Placed is an actor with its address.
type Placed struct {
	Address Address
	Actor   Actor
}

// Factory makes the actors of one host, in the order in which they start. Their engines ask
// the budget, which may be nil, before they grow.
type Factory func(config *runconfig.Config, budget *memory.Budget) []Placed

// Outbox is all that an actor can do while it handles a message.
type Outbox interface {
	// Send may lose, repeat or delay m, except between the client and the master.
	Send(to Address, m messages.Message)
	// After sends m to the actor itself. Such a message is never lost, so it may reach a
	// later incarnation of the actor.
	After(delay time.Duration, m messages.Message)
	// Now returns the time of the current message, counted from the start of the run.
	Now() time.Duration
}

// Meter is an Outbox that adds up the encoded sizes of the messages to other actors. Timers
// and messages to the client never cross a network, so they do not count.
type Meter struct {
	Outbox
	Bytes int64
}

// Wrap returns an outbox that counts in m, and sends through out.
func (m *Meter) Wrap(out Outbox) Outbox {
	m.Outbox = out
	return m
}

// Send implements Outbox.
func (m *Meter) Send(to Address, message messages.Message) {
	if to != Client {
		m.Bytes += int64(message.Size())
	}
	m.Outbox.Send(to, message)
}
