// Package actortest helps to test one actor without a runtime.
package actortest

import (
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/messages"
)

// Outbox records what an actor sends. Its time stands still at 0, so timers never fire.
type Outbox struct{ Sent []Sent }

// Sent is a message with its destination.
type Sent struct {
	To      actor.Address
	Message messages.Message
}

// Send implements actor.Outbox.
func (o *Outbox) Send(to actor.Address, m messages.Message) { o.Sent = append(o.Sent, Sent{to, m}) }

// After implements actor.Outbox.
func (*Outbox) After(time.Duration, messages.Message) {}

// Now implements actor.Outbox.
func (*Outbox) Now() time.Duration { return 0 }
