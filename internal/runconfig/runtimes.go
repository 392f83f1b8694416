package runconfig

import (
	"context"

	"github.com/magpie-sat/magpie/messages"
)

// Runner solves a formula. The end of ctx gives the answer Unknown, not an error. When it
// returns, every engine is closed and every goroutine has ended.
type Runner func(ctx context.Context, config Config) (*messages.Outcome, error)

// Runtimes are the ways to run the actors. actors.Builtin returns them.
type Runtimes struct {
	// Run runs the actors on this host alone, in real time.
	Run Runner
	// Simulate runs them on one core in virtual time, as if each had a core of its own in a
	// faultless rack of servers.
	Simulate Runner
	// RunInLockstep runs them on all cores in virtual time, so the search depends on the Config alone.
	RunInLockstep Runner
	// NewSession makes this host's actors for a run across hosts. A call to its Run must follow.
	NewSession func(Config) (Session, error)
	// Strategies lists every strategy, in the order in which they are shown to users.
	Strategies Strategies
}

// Session is this host's part in a run across hosts. All methods but Run may be called
// from any goroutine and at any time.
type Session interface {
	// Run lets the actors work, as a Runner does. On a node, the end of ctx makes the
	// workers hand their work back, and the outcome is nil.
	Run(ctx context.Context) (*messages.Outcome, error)
	// Deliver hands a message from another host to its actor, if that actor is here.
	Deliver(envelope *messages.Envelope)
	// AddHost has the master take in a host's workers.
	AddHost(host messages.Host)
	// RemoveHost has the master give a host up, and hand out its work again.
	RemoveHost(host messages.HostID)
	// SetRoster gives a node the master's latest list of hosts.
	SetRoster(roster *messages.Roster)
	// Shrink has all but so many of a node's workers hand their work back. It keeps at least one.
	Shrink(workers int)
	// Workers returns how many are left after Shrink, and after any shortage of memory.
	Workers() int
}

// Network is the way to the other hosts of a run. Neither method may block.
type Network interface {
	// Send may lose the envelope. It fills in the run and the sender.
	Send(address string, envelope *messages.Envelope)
	// Publish gets each new roster of the master, to pass on to the nodes.
	Publish(roster *messages.Roster)
}
