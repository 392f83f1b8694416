package steal

import (
	"slices"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/messages"
)

const (
	// cubeTimeout is how long a stolen cube may be under way before it counts as lost.
	cubeTimeout = 250 * time.Millisecond
	// firstTokenTimeout is how long the token may go without news before it counts as lost.
	firstTokenTimeout = 4 * actor.HeartbeatEvery
	// ringSize is the most workers that one token visits.
	ringSize = 4
)

// detector finds the moment when no worker holds a cube and none is under way, by the token
// ring of Dijkstra and Safra. A worker passes the token on once it is idle. It adds the number
// of cubes that it has sent less those that it has received, and it turns the token black if
// it has received one since the last round. A token that comes back white with the sum 0
// shows that the moment has come.
//
// One token would take long to visit many workers. So they form several short rings, whose
// tokens go round at the same time, and the detector adds those up. The argument needs only
// that a round visits each worker once, and ends before the next one starts (Mattern).
//
// A crash or a lost message makes the sum wrong for good, so the detector then starts a new
// epoch, in which all workers count from 0. It may therefore announce the moment too early.
// That only makes some work be done twice, since the ledger alone decides the answer.
type detector struct {
	watch messages.Watch
	epoch messages.Epoch
	round messages.Serial
	state detectorState
	// awaited are the rings whose token of this round is not back yet, and sum is that of the others.
	awaited [][]messages.WorkerID
	sum     tokenSum
	// missing says that the previous round was white, but its sum showed a cube under way.
	missing bool
	ticks   messages.Serial
	// tokenTimeout doubles each time that it runs out, so that a slow ring gets through in the end.
	tokenTimeout time.Duration
	heardAt      time.Duration
}

type tokenSum struct {
	count int64
	black bool
}

// NewDetector returns the detector of a run. It does nothing until the master sends a Watch.
func NewDetector() actor.Actor { return &detector{} }

type detectorState uint8

const (
	unasked detectorState = iota
	circling
	awaitingCube
	quiet
)

func (d *detector) Receive(out actor.Outbox, m messages.Message) {
	switch m := m.(type) {
	case *messages.Watch:
		if m.Serial > d.watch.Serial {
			d.watch, d.tokenTimeout = *m, firstTokenTimeout
			d.startEpoch(out)
		}
	case *messages.Token:
		if d.state == circling && m.Round == d.round {
			d.onToken(out, m)
		}
	case *messages.TokenHeld:
		if d.state == circling && m.Round == d.round {
			d.heardAt = out.Now()
		}
	case *messages.Tick:
		if m.Serial == d.ticks {
			d.onTick(out)
		}
	}
}

func (d *detector) onToken(out actor.Outbox, token *messages.Token) {
	i := slices.IndexFunc(d.awaited, func(ring []messages.WorkerID) bool { return slices.Equal(ring, token.Ring) })
	if i < 0 {
		return // It is a copy.
	}
	d.awaited, d.heardAt = slices.Delete(d.awaited, i, i+1), out.Now()
	d.sum = tokenSum{d.sum.count + token.Count, d.sum.black || token.Black}
	if len(d.awaited) == 0 {
		d.endRound(out)
	}
}

func (d *detector) endRound(out actor.Outbox) {
	switch {
	case d.sum.black:
		d.missing = false
		d.startRound(out)
	case d.sum.count == 0:
		d.announce(out)
	case d.missing:
		d.startEpoch(out)
	default:
		d.missing = true
		d.wait(out, awaitingCube, cubeTimeout)
	}
}

func (d *detector) onTick(out actor.Outbox) {
	switch d.state {
	case circling:
		if out.Now()-d.heardAt < d.tokenTimeout {
			d.sendTokens(out)
			return
		}
		d.tokenTimeout *= 2
		d.startEpoch(out)
	case awaitingCube:
		d.startRound(out)
	case quiet:
		d.announce(out)
	}
}

func (d *detector) startEpoch(out actor.Outbox) {
	d.epoch++
	d.missing = false
	d.startRound(out)
}

func (d *detector) startRound(out actor.Outbox) {
	d.round++
	d.awaited, d.sum = slices.Collect(slices.Chunk(d.watch.Ring, ringSize)), tokenSum{}
	d.heardAt = out.Now()
	d.sendTokens(out)
	d.tellMaster(out)
}

func (d *detector) sendTokens(out actor.Outbox) {
	d.wait(out, circling, actor.HeartbeatEvery)
	for _, ring := range d.awaited {
		out.Send(actor.NextInRing(ring, 0), &messages.Token{Epoch: d.epoch, Round: d.round, Ring: ring})
	}
}

func (d *detector) announce(out actor.Outbox) {
	d.wait(out, quiet, actor.HeartbeatEvery)
	d.tellMaster(out)
}

func (d *detector) tellMaster(out actor.Outbox) {
	out.Send(actor.Master, &messages.Detection{Watch: d.watch.Serial, Quiet: d.state == quiet, Rounds: d.round, Epochs: d.epoch})
}

func (d *detector) wait(out actor.Outbox, state detectorState, timeout time.Duration) {
	d.state = state
	d.ticks++
	out.After(timeout, &messages.Tick{Serial: d.ticks})
}
