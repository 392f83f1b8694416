package actors

import (
	"slices"

	"github.com/magpie-sat/magpie/messages"
)

// victim is a worker's side of stealing: it gives to other workers' thieves, takes
// what its own has found, and keeps that one informed.
type victim struct {
	requests []request
	asked    map[messages.WorkerID]messages.Serial // each thief's latest Steal
	given    messages.Serial
	received map[messages.Origin]messages.Serial // each victim's latest Loot

	load     messages.Load // the latest sent; its serial is cleared to have it repeated
	loads    messages.Serial
	droughts messages.Serial
}

// request is a Steal that waits until the engine can split.
type request struct {
	*messages.Steal
	until messages.Serial // a slice
}

func newVictim() victim {
	return victim{asked: map[messages.WorkerID]messages.Serial{}, received: map[messages.Origin]messages.Serial{}}
}

func (w *worker) onSteal(out outbox, m *messages.Steal) {
	v := &w.victim
	if m.Serial <= v.asked[m.Thief] {
		return
	}
	v.asked[m.Thief] = m.Serial
	if w.state != serving {
		w.send(out, toThief(m.Thief), &messages.Refusal{Serial: m.Serial})
		return
	}
	v.requests = slices.DeleteFunc(v.requests, func(r request) bool { return r.Thief == m.Thief })
	v.requests = append(v.requests, request{m, w.work.slices + stealPatience})
}

func (w *worker) serveThieves(out outbox) {
	v := &w.victim
	v.requests = slices.DeleteFunc(v.requests, func(r request) bool {
		worthwhile := w.work.busy && w.spareDepth() <= r.Depth
		switch {
		case worthwhile && w.spare(true):
			v.given++
			w.ring.count++
			w.send(out, toWorker(r.Thief), &messages.Loot{
				From: w.origin, Serial: v.given, Epoch: w.ring.epoch, Cube: w.work.takeLargest(),
			})
		case worthwhile && w.work.slices < r.until && w.canWork():
			return false
		default:
			w.send(out, toThief(r.Thief), &messages.Refusal{Serial: r.Serial})
		}
		return true
	})
}

// onLoot takes each transfer once. One that a later one has overtaken counts as lost.
func (w *worker) onLoot(m *messages.Loot) {
	if w.state == stopped || m.Serial <= w.victim.received[m.From] {
		return
	}
	w.victim.received[m.From] = m.Serial
	w.ring.receive(m.Epoch)
	w.work.add(m.Cube)
	w.counters.Steals++
	// The master shares out the quota of the idle, and must know what a lost host held.
	w.books.due = w.books.due || w.config.Conflicts > 0 || w.config.Host.ID != 0
}

// spareDepth estimates the length of the cube that a thief would get.
func (w *worker) spareDepth() messages.Depth {
	switch k := &w.work; {
	case len(k.stack) > 0:
		return messages.Depth(len(k.stack[0]))
	case k.busy:
		return messages.Depth(len(k.cube) + 1)
	default:
		return messages.NoWork
	}
}

func (w *worker) tellThief(out outbox) {
	v := &w.victim
	depth, dry := w.spareDepth(), w.state == serving && !w.work.busy && w.wantsCubes()
	wasDry := v.load.Drought != 0
	if v.load.Serial != 0 && depth == v.load.Depth && dry == wasDry {
		return
	}
	v.loads++
	load := messages.Load{Incarnation: w.origin.Incarnation, Serial: v.loads, Depth: depth}
	if dry {
		if !wasDry {
			v.droughts++
		}
		load.Drought = v.droughts
	}
	v.load = load
	w.send(out, toThief(w.origin.Worker), &load)
}
