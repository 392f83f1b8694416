package actors

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/magpie-sat/magpie/messages"
)

type thiefState uint8

const (
	content thiefState = iota // its worker has work
	resting
	probing
	asking
)

// thief finds work for one worker. It asks a few other thieves how much their
// workers have, and robs the richest (the power of several choices: Azar, Broder,
// Karlin and Upfal). Thieves run no engine, so they answer each other at once.
type thief struct {
	config    *Config
	id        messages.WorkerID
	random    *rand.Rand
	load      messages.Load       // of its own worker
	near, far []messages.WorkerID // the other workers, on this host and on others

	state   thiefState
	serial  messages.Serial // of the present state's messages and timer
	awaited []messages.WorkerID
	richest messages.Estimate
	pause   time.Duration

	bytesSent, tallied int64
}

func newThief(config *Config, id messages.WorkerID) *thief {
	t := &thief{
		config: config,
		id:     id,
		random: rand.New(rand.NewPCG(config.Seed, uint64(id))),
		load:   messages.Load{Depth: messages.NoWork},
	}
	host := config.host()
	t.near = slices.DeleteFunc(workersOf(host), func(peer messages.WorkerID) bool { return peer == id })
	return t
}

func workersOf(host messages.Host) (workers []messages.WorkerID) {
	for id := host.First; host.Has(id); id++ {
		workers = append(workers, id)
	}
	return workers
}

func (t *thief) Receive(out outbox, m messages.Message) {
	switch m := m.(type) {
	case *messages.Load:
		t.onLoad(out, m)
	case *messages.Probe:
		t.send(out, toThief(m.Thief), &messages.Estimate{Worker: t.id, Serial: m.Serial, Depth: t.load.Depth})
	case *messages.Roster:
		t.onRoster(m)
	case *messages.Estimate:
		if m.Serial == t.serial {
			t.onEstimate(out, m)
		}
	case *messages.Refusal:
		if m.Serial == t.serial {
			t.rest(out)
		}
	case *messages.Tick:
		if m.Serial == t.serial {
			t.onTick(out)
		}
	}
}

func (t *thief) onLoad(out outbox, load *messages.Load) {
	old := t.load
	if load.Incarnation < old.Incarnation || load.Incarnation == old.Incarnation && load.Serial <= old.Serial {
		return
	}
	t.load = *load
	if t.bytesSent > t.tallied {
		t.send(out, toWorker(t.id), &messages.Tally{BytesSent: t.bytesSent})
		t.tallied = t.bytesSent
	}
	switch {
	case load.Drought == 0 || !t.config.hasPeers():
		t.state = content
		t.serial++
	case load.Drought != old.Drought || load.Incarnation != old.Incarnation:
		t.pause = firstPause
		t.prowl(out)
	}
}

func (t *thief) onRoster(roster *messages.Roster) {
	t.far = t.far[:0]
	for _, host := range roster.Hosts {
		if host.ID != t.config.Host.ID {
			t.far = append(t.far, workersOf(host)...)
		}
	}
}

func (t *thief) onTick(out outbox) {
	switch t.state {
	case resting:
		t.prowl(out)
	case probing:
		t.robRichest(out)
	case asking:
		t.rest(out)
	}
}

func (t *thief) prowl(out outbox) {
	peers := len(t.near) + len(t.far)
	switch {
	case peers == 0:
		t.rest(out)
	case t.config.RandomVictims:
		if i := t.random.IntN(peers); i < len(t.near) {
			t.rob(out, t.near[i], messages.NoWork)
		} else {
			t.rob(out, t.far[i-len(t.near)], messages.NoWork)
		}
	default:
		t.enter(out, probing, probePatience)
		t.awaited, t.richest = t.awaited[:0], messages.Estimate{Depth: messages.NoWork}
		t.probe(out, t.near, max(probes/2, probes-len(t.far)))
		t.probe(out, t.far, probes-len(t.awaited))
	}
}

// probe asks up to n of the peers, which it shuffles.
func (t *thief) probe(out outbox, peers []messages.WorkerID, n int) {
	for i := range min(n, len(peers)) {
		j := i + t.random.IntN(len(peers)-i)
		peers[i], peers[j] = peers[j], peers[i]
		t.awaited = append(t.awaited, peers[i])
		t.send(out, toThief(peers[i]), &messages.Probe{Thief: t.id, Serial: t.serial})
	}
}

func (t *thief) onEstimate(out outbox, estimate *messages.Estimate) {
	if t.state != probing {
		return
	}
	if t.distance(*estimate) < t.distance(t.richest) {
		t.richest = *estimate
	}
	t.awaited = slices.DeleteFunc(t.awaited, func(id messages.WorkerID) bool { return id == estimate.Worker })
	if len(t.awaited) == 0 {
		t.robRichest(out)
	}
}

// distance ranks victims: a cube on another host must be larger to be worth it.
func (t *thief) distance(e messages.Estimate) uint64 {
	if host := t.config.host(); host.Has(e.Worker) || e.Depth == messages.NoWork {
		return uint64(e.Depth)
	}
	return uint64(e.Depth) + farPenalty
}

func (t *thief) robRichest(out outbox) {
	if t.richest.Depth == messages.NoWork {
		t.rest(out)
		return
	}
	// If other thieves were first, it is better to look again than to take crumbs.
	t.rob(out, t.richest.Worker, t.richest.Depth+depthSlack)
}

func (t *thief) rob(out outbox, victim messages.WorkerID, depth messages.Depth) {
	t.enter(out, asking, victimPatience)
	t.send(out, toWorker(victim), &messages.Steal{Thief: t.id, Serial: t.serial, Depth: depth})
}

// rest doubles its pause, up to a small share of the run so far.
func (t *thief) rest(out outbox) {
	t.enter(out, resting, t.pause/2+time.Duration(t.random.Int64N(int64(t.pause))))
	t.pause = min(2*t.pause, max(out.Now()/pausesPerRun, shortestCap), longestPause)
}

func (t *thief) enter(out outbox, state thiefState, timeout time.Duration) {
	t.state = state
	t.serial++
	out.After(timeout, &messages.Tick{Serial: t.serial})
}

func (t *thief) send(out outbox, to address, m messages.Message) {
	t.bytesSent += int64(m.Size())
	out.Send(to, m)
}
