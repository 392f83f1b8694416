// Package actors solves a formula with a master, workers and an exchange.
//
// The actors decide by their messages alone, and reach the world only through an
// outbox. protoactor.go runs them on proto.actor; tests run them in virtual time.
package actors

import (
	"fmt"
	"time"

	"github.com/magpie-sat/magpie/messages"
)

type role uint8

const (
	roleClient role = iota // whoever started the run
	roleMaster
	roleExchange
	roleWorker
)

// address names an actor, wherever it runs and however often it was restarted.
type address struct {
	role   role
	worker messages.WorkerID
}

var (
	toClient   = address{role: roleClient}
	toMaster   = address{role: roleMaster}
	toExchange = address{role: roleExchange}
)

func toWorker(id messages.WorkerID) address { return address{roleWorker, id} }

func (a address) String() string {
	if a.role == roleWorker {
		return fmt.Sprintf("worker-%d", a.worker)
	}
	return [...]string{roleClient: "client", roleMaster: "master", roleExchange: "exchange"}[a.role]
}

// outbox is all that an actor can do while it handles a message.
type outbox interface {
	// Send may lose, repeat or delay m, except between the client and the master.
	Send(to address, m messages.Message)
	// After sends m to the actor itself. It is never lost, and so may reach a
	// later incarnation.
	After(delay time.Duration, m messages.Message)
	// Now returns the time of the current message, since the start of the run.
	Now() time.Duration
}

// receiver is an actor. It fails by panicking.
type receiver interface {
	Receive(out outbox, m messages.Message)
}
