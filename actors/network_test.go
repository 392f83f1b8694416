package actors

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/messages"
)

type letter struct {
	at      time.Duration
	to      address
	message messages.Message
}

// network runs the actors in virtual time. It loses, repeats and delays a share
// of their messages, and restarts a worker that panics.
type network struct {
	random    *rand.Rand
	faults    float64
	sliceTime time.Duration
	drop      func(to address, m messages.Message) bool

	receivers map[address]receiver
	queue     []letter
	current   letter
	longest   int // of the queue
}

func newNetwork(config *Config, seed uint64, faults float64) *network {
	n := &network{
		random:    rand.New(rand.NewPCG(seed, 0)),
		faults:    faults,
		sliceTime: 20 * time.Millisecond,
		receivers: map[address]receiver{toMaster: newMaster(config), toExchange: newExchange(config)},
	}
	n.post(0, toMaster, &messages.Start{})
	for id := range messages.WorkerID(config.Workers) {
		n.receivers[toWorker(id)] = newWorker(config, id)
		n.post(0, toWorker(id), &messages.Start{})
	}
	return n
}

func (n *network) post(delay time.Duration, to address, m messages.Message) {
	at := n.current.at + delay
	i := sort.Search(len(n.queue), func(i int) bool { return n.queue[i].at > at })
	n.queue = slices.Insert(n.queue, i, letter{at, to, m})
	n.longest = max(n.longest, len(n.queue))
}

func (n *network) fault() bool { return n.random.Float64() < n.faults }

func (n *network) Send(to address, m messages.Message) {
	if to != toClient {
		if n.fault() {
			n.post(time.Duration(n.random.Int64N(int64(3*time.Second))), to, m)
		}
		if n.fault() || n.drop != nil && n.drop(to, m) {
			return
		}
	}
	n.post(time.Millisecond, to, m)
}

func (n *network) After(delay time.Duration, m messages.Message) {
	if _, ok := m.(*messages.Slice); ok {
		delay = n.sliceTime
	}
	n.post(delay, n.current.to, m)
	if n.fault() {
		n.post(delay, n.current.to, m)
	}
}

func (n *network) Now() time.Duration { return n.current.at }

func (n *network) run(t *testing.T) *messages.Outcome {
	t.Helper()
	defer func() {
		for _, r := range n.receivers {
			if w, ok := r.(*worker); ok {
				w.closeEngine()
			}
		}
	}()
	for steps := 0; len(n.queue) > 0 && steps < 5_000_000; steps++ {
		n.current, n.queue = n.queue[0], n.queue[1:]
		if outcome, ok := n.current.message.(*messages.Outcome); ok {
			return outcome
		}
		if n.current.to != toClient {
			n.deliver()
		}
	}
	t.Fatalf("no outcome after %v", n.Now())
	return nil
}

func (n *network) deliver() {
	r := n.receivers[n.current.to]
	if w, ok := r.(*worker); ok {
		defer func() {
			if reason := recover(); reason != nil {
				n.receivers[n.current.to] = w.successor(fmt.Sprint(reason))
				n.post(0, n.current.to, &messages.Start{})
			}
		}()
	}
	r.Receive(n, n.current.message)
}
