package worker

import (
	"slices"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/messages"
)

// slicesPerSteal is for how many slices a request waits if the engine cannot split at once.
const slicesPerSteal = 4

// victim moves cubes between workers. It gives them to the workers whose thieves ask, and takes
// in those that the worker's own thief has asked for.
type victim struct {
	origin messages.Origin
	work   *work
	ring   *ringMember

	requests []request
	asked    map[messages.WorkerID]messages.Serial // each thief's latest Steal
	given    messages.Serial                       // of the latest StolenCube that was sent
	received map[messages.Origin]messages.Serial   // each sender's latest StolenCube
}

// request is a Steal that is not answered yet.
type request struct {
	*messages.Steal
	until messages.Serial // the slice at which it is refused
}

func newVictim(origin messages.Origin, work *work, ring *ringMember) victim {
	return victim{
		origin: origin, work: work, ring: ring,
		asked: map[messages.WorkerID]messages.Serial{}, received: map[messages.Origin]messages.Serial{},
	}
}

// onSteal queues a request, in place of any earlier one from the same thief.
func (v *victim) onSteal(out actor.Outbox, m *messages.Steal, serving bool, slice messages.Serial) {
	if m.Serial <= v.asked[m.Thief] {
		return
	}
	v.asked[m.Thief] = m.Serial
	if !serving {
		out.Send(actor.Thief(m.Thief), &messages.Refusal{Serial: m.Serial})
		return
	}
	v.requests = slices.DeleteFunc(v.requests, func(r request) bool { return r.Thief == m.Thief })
	v.requests = append(v.requests, request{m, slice + slicesPerSteal})
}

// serve answers each request with a cube or a refusal. A request waits instead if the engine
// cannot split just now, but may after another slice.
func (v *victim) serve(out actor.Outbox, slice messages.Serial, canWork func() bool) {
	waiting := v.requests[:0]
	for _, r := range v.requests {
		largeEnough := v.work.busy && v.work.spareDepth() <= r.Depth
		if largeEnough {
			v.work.prepareSpare(true)
		}
		switch {
		case largeEnough && v.work.hasSpare():
			v.give(out, r.Thief)
		case largeEnough && slice < r.until && canWork():
			waiting = append(waiting, r)
		default:
			out.Send(actor.Thief(r.Thief), &messages.Refusal{Serial: r.Serial})
		}
	}
	v.requests = waiting
}

func (v *victim) give(out actor.Outbox, to messages.WorkerID) {
	v.given++
	v.ring.countSent()
	out.Send(actor.Worker(to), &messages.StolenCube{From: v.origin, Serial: v.given, Epoch: v.ring.epoch, Cube: v.work.takeLargest()})
}

// isNew is false for a transfer that comes twice, and for one that a later transfer has
// overtaken. The latter counts as lost, and the master hands its cube out again in the end.
func (v *victim) isNew(m *messages.StolenCube) bool { return m.Serial > v.received[m.From] }

func (v *victim) take(m *messages.StolenCube) {
	v.received[m.From] = m.Serial
	v.ring.countReceived(m.Epoch)
	v.work.add(m.Cube)
}
