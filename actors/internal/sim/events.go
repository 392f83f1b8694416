package sim

import (
	"container/heap"
	"slices"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/messages"
)

// event is the arrival of a message. One without a message marks that an actor is free again.
type event struct {
	at      time.Duration
	order   uint64 // breaks ties: events of the same time happen in the order of their scheduling
	to      actor.Address
	message messages.Message
}

// eventQueue holds the coming events, the earliest first.
type eventQueue struct {
	heap   eventHeap
	pushed uint64
}

func (q *eventQueue) push(e event) {
	q.pushed++
	e.order = q.pushed
	heap.Push(&q.heap, e)
}

func (q *eventQueue) pop() event { return heap.Pop(&q.heap).(event) }

func (q *eventQueue) hasEventBefore(end time.Duration) bool {
	return len(q.heap) > 0 && q.heap[0].at < end
}

// extract removes the events that match, and returns them.
func (q *eventQueue) extract(matches func(event) bool) (removed []event) {
	for _, e := range q.heap {
		if matches(e) {
			removed = append(removed, e)
		}
	}
	q.heap = slices.DeleteFunc(q.heap, matches)
	heap.Init(&q.heap)
	return removed
}

// eventHeap implements heap.Interface.
type eventHeap []event

func (h eventHeap) Len() int      { return len(h) }
func (h eventHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h eventHeap) Less(i, j int) bool {
	return h[i].at < h[j].at || h[i].at == h[j].at && h[i].order < h[j].order
}
func (h *eventHeap) Push(e any) { *h = append(*h, e.(event)) }
func (h *eventHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
