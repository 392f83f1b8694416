package sim

import (
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/messages"
)

// World is the machines and the network of a simulated run. Each actor has a core
// of its own. The same World and Config always give the same run.
type World struct {
	Seed uint64
	// A message takes Latency, plus its size at Bandwidth, and then Handling of its
	// receiver's time. Only Handling applies between a worker and itself, its thief or its exchange.
	Latency   time.Duration
	Bandwidth int64 // bits a second
	Handling  time.Duration
	// With InlineExchange, a worker's own core handles its offer. An offer takes
	// Handling, and Sharing for each word.
	InlineExchange bool
	Sharing        time.Duration
	// Tick, unless it is 0, is what every tick of an engine takes, in place of the calibrated costs.
	Tick time.Duration
	// A worker takes so many percent longer if it writes its steps as DRAT, or if it checks them.
	WritingPercent, CheckingPercent int

	// The shares of the messages that are lost, sent twice, and held back for up to MaxDelay.
	Loss, Repeats, Delays float64
	MaxDelay              time.Duration
	// Each message to a worker kills it with the chance Kills, until MaxKills have died.
	Kills    float64
	MaxKills int

	// Deadline, unless it is 0, is when a run that has not ended counts as hung.
	Deadline time.Duration
}

// Cluster returns a faultless World like a rack of servers.
func Cluster() World {
	return World{
		Latency: 200 * time.Microsecond, Bandwidth: 1e9, Handling: 5 * time.Microsecond,
		InlineExchange: true, Sharing: 18 * time.Nanosecond, WritingPercent: 4, CheckingPercent: 28,
	}
}

// sharing returns what an exchange spends on the clauses of a message.
func (w World) sharing(m messages.Message) time.Duration {
	switch m := m.(type) {
	case *messages.Offer:
		return time.Duration(len(m.Clauses)) * w.Sharing
	case *messages.Relay:
		return time.Duration(len(m.Clauses)) * w.Sharing
	default:
		return 0
	}
}

// local reports whether a message passes between a worker and its exchange, which are on one host.
func (w World) local(from, to actor.Address) bool {
	return w.InlineExchange && (from.Role == actor.RoleExchange) != (to.Role == actor.RoleExchange)
}
