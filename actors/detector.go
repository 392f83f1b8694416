package actors

import (
	"time"

	"github.com/magpie-sat/magpie/messages"
)

// detector finds the moment when all workers are idle and no cube is under way, by
// the token ring of Dijkstra and Safra. A worker passes the token on once it is
// idle, and adds its count of cubes sent less received, and whether it has received
// one since the last round. A white token with the sum 0 shows that moment.
//
// A crash or a lost message breaks the count for good, so the detector then starts
// an epoch, in which all count from 0. That can make it early, which costs some
// work twice and no more: only the ledger decides the answer.
type detector struct {
	watch messages.Watch
	epoch messages.Epoch
	round messages.Serial
	state detectorState
	// The previous round was white, but a cube was missing.
	missing bool
	ticks   messages.Serial
	// The token counts as lost when there was no news of it for this long. That
	// doubles each time, so that a slow ring gets through in the end.
	patience time.Duration
	heardAt  time.Duration
}

type detectorState uint8

const (
	unasked detectorState = iota
	circling
	awaitingCube
	quiet
)

func (d *detector) Receive(out outbox, m messages.Message) {
	switch m := m.(type) {
	case *messages.Watch:
		if m.Serial > d.watch.Serial {
			d.watch, d.patience = *m, tokenPatience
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

func (d *detector) onToken(out outbox, token *messages.Token) {
	switch {
	case token.Black:
		d.missing = false
		d.startRound(out)
	case token.Count == 0:
		d.announce(out)
	case d.missing:
		d.startEpoch(out)
	default:
		d.missing = true
		d.wait(out, awaitingCube, cubePatience)
	}
}

func (d *detector) onTick(out outbox) {
	switch d.state {
	case circling:
		if out.Now()-d.heardAt < d.patience {
			d.sendToken(out)
			return
		}
		d.patience *= 2
		d.startEpoch(out)
	case awaitingCube:
		d.startRound(out)
	case quiet:
		d.announce(out)
	}
}

func (d *detector) startEpoch(out outbox) {
	d.epoch++
	d.missing = false
	d.startRound(out)
}

func (d *detector) startRound(out outbox) {
	d.round++
	d.heardAt = out.Now()
	d.sendToken(out)
	d.tellMaster(out)
}

func (d *detector) sendToken(out outbox) {
	d.wait(out, circling, pulseEvery)
	out.Send(inRing(d.watch.Ring, 0), &messages.Token{Epoch: d.epoch, Round: d.round, Ring: d.watch.Ring})
}

func (d *detector) announce(out outbox) {
	d.wait(out, quiet, pulseEvery)
	d.tellMaster(out)
}

func (d *detector) tellMaster(out outbox) {
	out.Send(toMaster, &messages.Detection{Watch: d.watch.Serial, Quiet: d.state == quiet, Rounds: d.round, Epochs: d.epoch})
}

func (d *detector) wait(out outbox, state detectorState, patience time.Duration) {
	d.state = state
	d.ticks++
	out.After(patience, &messages.Tick{Serial: d.ticks})
}
