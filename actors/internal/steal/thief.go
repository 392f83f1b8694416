// Package steal holds the two roles that work stealing needs beside the workers. A thief finds
// a cube for its worker when that is idle. The detector finds the moment when all workers are
// idle, which nobody could otherwise tell, as stolen cubes do not pass through the master.
package steal

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

const (
	// Probes is how many other thieves one asks before it picks a victim.
	Probes = 6
	// A thief accepts a cube that is up to depthSlack literals longer than the victim's estimate.
	depthSlack = 2
	// One that has no estimate accepts any.
	anyDepth = messages.NoWork
	// A cube on another host counts as remotePenalty literals longer, since it takes longer to get.
	remotePenalty = 2

	// After these times without an answer, a message counts as lost.
	probeTimeout = 50 * time.Millisecond
	stealTimeout = 250 * time.Millisecond

	// The pause after a failed attempt doubles from firstPause. It is capped at the length of
	// the run so far divided by pausesPerRun, so that waiting never costs a large share of a run.
	firstPause   = 200 * time.Microsecond
	pausesPerRun = 100
	// That cap is at least shortestCap.
	shortestCap = time.Millisecond
	// LongestPause is the most that the cap can be.
	LongestPause = 250 * time.Millisecond
)

type thiefState uint8

const (
	standingBy thiefState = iota // its worker wants no cube
	backingOff                   // it pauses after a failed attempt
	probing                      // it waits for the estimates of other thieves
	asking                       // it waits for the victim's answer
)

// thief finds work for one worker. It asks a few other thieves how much work their workers
// have, and steals from the one with the most (the power of several choices: Azar, Broder,
// Karlin and Upfal). Thieves run no engine, so they answer each other at once.
type thief struct {
	config    *runconfig.Config
	id        messages.WorkerID
	random    *rand.Rand
	load      messages.Load       // of its own worker
	near, far []messages.WorkerID // the other workers, on this host and on others

	state   thiefState
	serial  messages.Serial // changes with the state, so that late answers and timers are ignored
	awaited []messages.WorkerID
	best    messages.Estimate
	pause   time.Duration

	// A thief sends no reports, so it tells its worker how many bytes it has sent.
	meter         actor.Meter
	bytesReported int64
}

// NewThief returns the thief of the given worker.
func NewThief(config *runconfig.Config, id messages.WorkerID) actor.Actor {
	t := &thief{
		config: config,
		id:     id,
		random: rand.New(rand.NewPCG(config.Seed, uint64(id))),
		load:   messages.Load{Depth: messages.NoWork},
	}
	host := config.ThisHost()
	t.near = slices.DeleteFunc(actor.WorkersOf(host), func(peer messages.WorkerID) bool { return peer == id })
	return t
}

func (t *thief) Receive(out actor.Outbox, m messages.Message) {
	out = t.meter.Wrap(out)
	switch m := m.(type) {
	case *messages.Load:
		t.onLoad(out, m)
	case *messages.Probe:
		out.Send(actor.Thief(m.Thief), &messages.Estimate{Worker: t.id, Serial: m.Serial, Depth: t.load.Depth})
	case *messages.Roster:
		t.onRoster(m)
	case *messages.Estimate:
		if m.Serial == t.serial {
			t.onEstimate(out, m)
		}
	case *messages.Refusal:
		if m.Serial == t.serial {
			t.backOff(out)
		}
	case *messages.Tick:
		if m.Serial == t.serial {
			t.onTick(out)
		}
	}
}

func (t *thief) onLoad(out actor.Outbox, load *messages.Load) {
	old := t.load
	if load.Incarnation < old.Incarnation || load.Incarnation == old.Incarnation && load.Serial <= old.Serial {
		return
	}
	t.load = *load
	if t.meter.Bytes > t.bytesReported {
		out.Send(actor.Worker(t.id), &messages.ThiefTraffic{BytesSent: t.meter.Bytes})
		t.bytesReported = t.meter.Bytes
	}
	switch {
	case load.IdlePeriod == 0 || !t.config.HasPeers():
		t.state = standingBy
		t.serial++
	case load.IdlePeriod != old.IdlePeriod || load.Incarnation != old.Incarnation:
		t.pause = firstPause
		t.findVictim(out)
	}
}

func (t *thief) onRoster(roster *messages.Roster) {
	t.far = t.far[:0]
	for _, host := range roster.Hosts {
		if host.ID != t.config.Host.ID {
			t.far = append(t.far, actor.WorkersOf(host)...)
		}
	}
}

func (t *thief) onTick(out actor.Outbox) {
	switch t.state {
	case backingOff:
		t.findVictim(out)
	case probing:
		t.askBest(out)
	case asking:
		t.backOff(out)
	}
}

func (t *thief) findVictim(out actor.Outbox) {
	peers := len(t.near) + len(t.far)
	switch {
	case peers == 0:
		t.backOff(out)
	case t.config.RandomVictims:
		if i := t.random.IntN(peers); i < len(t.near) {
			t.ask(out, t.near[i], anyDepth)
		} else {
			t.ask(out, t.far[i-len(t.near)], anyDepth)
		}
	default:
		t.enter(out, probing, probeTimeout)
		t.awaited, t.best = t.awaited[:0], messages.Estimate{Depth: messages.NoWork}
		t.probe(out, t.near, max(Probes/2, Probes-len(t.far)))
		t.probe(out, t.far, Probes-len(t.awaited))
	}
}

// probe asks up to n of the peers, which it shuffles.
func (t *thief) probe(out actor.Outbox, peers []messages.WorkerID, n int) {
	for i := range min(n, len(peers)) {
		j := i + t.random.IntN(len(peers)-i)
		peers[i], peers[j] = peers[j], peers[i]
		t.awaited = append(t.awaited, peers[i])
		out.Send(actor.Thief(peers[i]), &messages.Probe{Thief: t.id, Serial: t.serial})
	}
}

func (t *thief) onEstimate(out actor.Outbox, estimate *messages.Estimate) {
	if t.state != probing {
		return
	}
	if t.distance(*estimate) < t.distance(t.best) {
		t.best = *estimate
	}
	t.awaited = slices.DeleteFunc(t.awaited, func(id messages.WorkerID) bool { return id == estimate.Worker })
	if len(t.awaited) == 0 {
		t.askBest(out)
	}
}

// distance ranks victims, the lowest first. A shorter cube stands for more work.
func (t *thief) distance(e messages.Estimate) uint64 {
	if host := t.config.ThisHost(); host.Has(e.Worker) || e.Depth == messages.NoWork {
		return uint64(e.Depth)
	}
	return uint64(e.Depth) + remotePenalty
}

func (t *thief) askBest(out actor.Outbox) {
	if t.best.Depth == messages.NoWork {
		t.backOff(out)
		return
	}
	// Other thieves may have taken the large cubes since the estimate. It is then better to look
	// for another victim than to take a tiny cube.
	t.ask(out, t.best.Worker, t.best.Depth+depthSlack)
}

func (t *thief) ask(out actor.Outbox, victim messages.WorkerID, depth messages.Depth) {
	t.enter(out, asking, stealTimeout)
	out.Send(actor.Worker(victim), &messages.Steal{Thief: t.id, Serial: t.serial, Depth: depth})
}

// backOff waits for a random time around the present pause, so that thieves do not all try
// again at once, and doubles the pause.
func (t *thief) backOff(out actor.Outbox) {
	t.enter(out, backingOff, t.pause/2+time.Duration(t.random.Int64N(int64(t.pause))))
	t.pause = min(2*t.pause, max(out.Now()/pausesPerRun, shortestCap), LongestPause)
}

func (t *thief) enter(out actor.Outbox, state thiefState, timeout time.Duration) {
	t.state = state
	t.serial++
	out.After(timeout, &messages.Tick{Serial: t.serial})
}
