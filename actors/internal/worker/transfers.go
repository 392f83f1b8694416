package worker

import (
	"slices"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/messages"
)

// slicesPerSteal is for how many slices a request waits if the engine cannot split at once.
const slicesPerSteal = 4

// transfers moves cubes between workers. It gives them to the workers whose thieves ask, and takes
// in those that the worker's own thief has asked for.
type transfers struct {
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

func newTransfers(origin messages.Origin, work *work, ring *ringMember) transfers {
	return transfers{
		origin: origin, work: work, ring: ring,
		asked: map[messages.WorkerID]messages.Serial{}, received: map[messages.Origin]messages.Serial{},
	}
}

// onSteal queues a request, in place of any earlier one from the same thief.
func (t *transfers) onSteal(out actor.Outbox, m *messages.Steal, serving bool, slice messages.Serial) {
	if m.Serial <= t.asked[m.Thief] {
		return
	}
	t.asked[m.Thief] = m.Serial
	if !serving {
		out.Send(actor.Thief(m.Thief), &messages.Refusal{Serial: m.Serial})
		return
	}
	t.requests = slices.DeleteFunc(t.requests, func(r request) bool { return r.Thief == m.Thief })
	t.requests = append(t.requests, request{m, slice + slicesPerSteal})
}

// serve answers each request with a cube or a refusal. A request waits instead if the engine
// cannot split just now, but may after another slice.
func (t *transfers) serve(out actor.Outbox, slice messages.Serial, canWork func() bool) {
	waiting := t.requests[:0]
	for _, r := range t.requests {
		largeEnough := t.work.busy && t.work.spareDepth() <= r.Depth
		if largeEnough {
			t.work.prepareSpare(true)
		}
		switch {
		case largeEnough && t.work.hasSpare():
			t.give(out, r.Thief)
		case largeEnough && slice < r.until && canWork():
			waiting = append(waiting, r)
		default:
			out.Send(actor.Thief(r.Thief), &messages.Refusal{Serial: r.Serial})
		}
	}
	t.requests = waiting
}

func (t *transfers) give(out actor.Outbox, to messages.WorkerID) {
	t.given++
	t.ring.countSent()
	out.Send(actor.Worker(to), &messages.StolenCube{From: t.origin, Serial: t.given, Epoch: t.ring.epoch, Cube: t.work.takeShortest()})
}

// isNew is false for a transfer that comes twice, and for one that a later transfer has
// overtaken. The latter counts as lost, and the master hands its cube out again in the end.
func (t *transfers) isNew(m *messages.StolenCube) bool { return m.Serial > t.received[m.From] }

func (t *transfers) take(m *messages.StolenCube) {
	t.received[m.From] = m.Serial
	t.ring.countReceived(m.Epoch)
	t.work.add(m.Cube)
}
