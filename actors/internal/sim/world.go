package sim

import (
	"time"

	"github.com/magpie-sat/magpie/internal/runconfig"
)

// World is the machines and the network of a simulated run. Each actor has a core
// of its own. The same World and Config always give the same run.
type World struct {
	Seed uint64
	// A message takes Latency, plus its size at Bandwidth, and then Handling of its
	// receiver's time. Only Handling applies between a worker and itself or its thief.
	Latency   time.Duration
	Bandwidth int64 // bits a second
	Handling  time.Duration
	// Tick is what an engine's tick takes.
	Tick time.Duration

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
	return World{Latency: 200 * time.Microsecond, Bandwidth: 1e9, Handling: 5 * time.Microsecond, Tick: runconfig.TickTime}
}
