// Package actors solves a formula with a master, workers, an exchange and, where
// work is stolen, thieves and a detector.
//
// The actors decide by their messages alone, and reach the world only through an
// outbox. protoactor.go runs them on proto.actor; simulator.go and lockstep.go run them in virtual time.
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
	roleDetector
	roleWorker
	roleThief
)

// address names an actor, wherever it runs and however often it was restarted.
type address struct {
	role   role
	worker messages.WorkerID
	host   messages.HostID // of an exchange
}

var (
	toClient   = address{role: roleClient}
	toMaster   = address{role: roleMaster}
	toDetector = address{role: roleDetector}
)

func toWorker(id messages.WorkerID) address { return address{role: roleWorker, worker: id} }

func toThief(id messages.WorkerID) address { return address{role: roleThief, worker: id} }

func exchangeOf(host messages.HostID) address { return address{role: roleExchange, host: host} }

// numbered reports whether the role has an actor for each worker.
func (a address) numbered() bool { return a.role >= roleWorker }

// beside reports whether two actors belong to the same worker.
func (a address) beside(b address) bool { return a.numbered() && b.numbered() && a.worker == b.worker }

func (a address) String() string {
	name := [...]string{"client", "master", "exchange", "detector", "worker", "thief"}[a.role]
	if a.numbered() {
		return fmt.Sprintf("%s-%d", name, a.worker)
	}
	return name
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

// placed is an actor at its address.
type placed struct {
	address  address
	receiver receiver
}
