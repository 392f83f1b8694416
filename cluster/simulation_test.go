package cluster_test

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/cluster/internal/master"
	"github.com/magpie-sat/magpie/cluster/internal/membership"
	"github.com/magpie-sat/magpie/cluster/internal/node"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
	"github.com/magpie-sat/magpie/messages"
)

// This file runs the real masters and nodes in the virtual time of package synctest. The network, gossip
// and the actors are stand-ins.

const (
	latency = time.Millisecond
	// gossipTime is how long it may take until a master hears of another by gossip.
	gossipTime  = 500 * time.Millisecond
	nodeWorkers = 4
)

type simulatedPool struct {
	log   *logrus.Logger
	nodes []membership.Lender
	ended sync.WaitGroup
	ctx   context.Context
	stop  func()

	mutex   sync.Mutex
	random  *rand.Rand
	loss    float64
	hosts   map[string]*simulatedHost
	masters []*simulatedHost
	working map[uint64]int // by the seed of the run
	started int            // workers, in all
}

func newSimulatedPool(nodes int) *simulatedPool {
	p := &simulatedPool{log: logrus.New(), random: rand.New(rand.NewPCG(1, 2)), hosts: map[string]*simulatedHost{}, working: map[uint64]int{}}
	p.log.SetOutput(io.Discard)
	p.log.SetLevel(logrus.ErrorLevel)
	p.ctx, p.stop = context.WithCancel(context.Background())
	for i := range nodes {
		h := p.addHost(fmt.Sprintf("node%04d:7000", i))
		p.nodes = append(p.nodes, membership.Lender{Address: h.Address(), Capacity: messages.Capacity{Workers: nodeWorkers}})
		p.ended.Go(func() { _ = node.ServeOn(p.ctx, h.Host, runconfig.Node{Workers: nodeWorkers, Log: p.log}) })
	}
	return p
}

func (p *simulatedPool) close() {
	p.stop()
	p.ended.Wait()
}

func (p *simulatedPool) addHost(address string) *simulatedHost {
	h := &simulatedHost{Host: host.New(address, p.log), pool: p, wire: make(chan packet, 1<<12), changed: make(chan struct{}, 1), closed: make(chan struct{})}
	h.Members, h.Transport, h.FreeMemory = gossip{h}, wire{h}, func() {}
	h.NewSession = func(c runconfig.Config) (runconfig.Session, error) { return &idleActors{pool: p, config: c}, nil }
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.hosts[address] = h
	p.ended.Go(h.receive)
	return h
}

// addMaster starts a run whose seed is its place among the masters.
func (p *simulatedPool) addMaster(claim runconfig.Claim) *simulatedHost {
	seed := len(p.masters)
	h := p.addHost(fmt.Sprintf("master%02d:7000", seed))
	p.mutex.Lock()
	for _, other := range p.masters {
		h.known = append(h.known, other.Address())
		time.AfterFunc(time.Duration(p.random.Int64N(int64(gossipTime))), func() { other.hearOf(h.Address()) })
	}
	p.masters = append(p.masters, h)
	p.mutex.Unlock()

	var builder cnf.Builder
	builder.Add(cnf.Clause{0, 2})
	auto, _ := actors.Builtin().Strategies.Named("auto")
	config := setup.Choices{Strategy: auto, Engine: setup.Auto, Seed: uint64(seed), Log: p.log}.Config()
	config.Formula = builder.Build(0)
	var ctx context.Context
	ctx, h.finish = context.WithCancel(p.ctx)
	p.ended.Go(func() {
		station := master.On(h.Host, claim)
		defer station.Close()
		_, _ = station.Run(ctx, config, 0)
	})
	return h
}

// shares returns the workers that each master has at work.
func (p *simulatedPool) shares() (workers []int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for seed := range p.masters {
		workers = append(workers, p.working[uint64(seed)])
	}
	return workers
}

// busiest returns the most bytes that any host has sent and received.
func (p *simulatedPool) busiest() (bytes int64) {
	for _, h := range p.hosts {
		bytes = max(bytes, h.bytes.Load())
	}
	return bytes
}

type simulatedHost struct {
	*host.Host
	pool    *simulatedPool
	wire    chan packet
	closed  chan struct{}
	changed chan struct{}
	known   []string // masters
	finish  func()
	bytes   atomic.Int64
	// A frozen host is silent. A killed one also refuses connections.
	frozen, killed atomic.Bool
}

type packet struct {
	due     time.Time
	encoded []byte
}

func (h *simulatedHost) silent() bool { return h.frozen.Load() || h.killed.Load() }

func (h *simulatedHost) receive() {
	for {
		select {
		case p := <-h.wire:
			time.Sleep(time.Until(p.due))
			if envelope := new(messages.Envelope); !h.silent() && envelope.Unmarshal(p.encoded) == nil {
				h.bytes.Add(int64(len(p.encoded)))
				h.Receive(envelope)
			}
		case <-h.closed:
			return
		}
	}
}

func (h *simulatedHost) hearOf(master string) {
	h.pool.mutex.Lock()
	defer h.pool.mutex.Unlock()
	h.known = append(h.known, master)
	select {
	case h.changed <- struct{}{}:
	default:
	}
}

type wire struct{ *simulatedHost }

func (w wire) Send(peer string, envelope *messages.Envelope) {
	envelope.From = w.Address()
	encoded, _ := envelope.Marshal()
	w.bytes.Add(int64(len(encoded)))
	w.pool.mutex.Lock()
	to, lost := w.pool.hosts[peer], w.silent() || w.pool.random.Float64() < w.pool.loss
	w.pool.mutex.Unlock()
	if !lost {
		select {
		case to.wire <- packet{time.Now().Add(latency), encoded}:
		default:
		}
	}
}

func (w wire) Close() {
	w.killed.Store(true)
	close(w.closed)
}

// gossip never notices that a host has gone, which is the worst that the real one does.
type gossip struct{ *simulatedHost }

func (g gossip) Nodes() []membership.Lender { return g.pool.nodes }

func (g gossip) Masters() []string {
	g.pool.mutex.Lock()
	defer g.pool.mutex.Unlock()
	return slices.Clone(g.known)
}

func (g gossip) Diagnose(_ context.Context, peer string, report func(error)) {
	g.pool.mutex.Lock()
	defer g.pool.mutex.Unlock()
	if g.pool.hosts[peer].killed.Load() && !g.silent() {
		time.AfterFunc(2*latency, func() { report(syscall.ECONNREFUSED) })
	}
}

func (g gossip) Changed() <-chan struct{}                    { return g.changed }
func (gossip) JoinFirst(context.Context) error               { return nil }
func (gossip) KeepJoining(context.Context)                   {}
func (gossip) JoinInBackground(context.Context) <-chan error { return nil }
func (gossip) MarkLost(string)                               {}
func (gossip) Close()                                        {}

// idleActors keep the roster on a master, and count their workers on a node.
type idleActors struct {
	runconfig.Session
	pool   *simulatedPool
	config runconfig.Config
	roster messages.Roster
}

func (a *idleActors) Run(ctx context.Context) (*messages.Outcome, error) {
	a.pool.mutex.Lock()
	a.pool.working[a.config.Seed] += a.config.Workers
	a.pool.started += a.config.Workers
	a.pool.mutex.Unlock()
	<-ctx.Done()
	a.Shrink(0)
	return &messages.Outcome{}, nil
}

func (a *idleActors) Shrink(workers int) {
	a.pool.mutex.Lock()
	defer a.pool.mutex.Unlock()
	a.pool.working[a.config.Seed] -= a.config.Workers - workers
	a.config.Workers = workers
}

func (a *idleActors) AddHost(h messages.Host) {
	if a.roster.Hosts == nil {
		a.roster.Hosts = []messages.Host{a.config.Host}
	}
	a.publish(append(slices.Clip(a.roster.Hosts), h))
}

func (a *idleActors) RemoveHost(id messages.HostID) {
	a.publish(slices.DeleteFunc(slices.Clone(a.roster.Hosts), func(h messages.Host) bool { return h.ID == id }))
}

func (a *idleActors) publish(hosts []messages.Host) {
	a.roster = messages.Roster{Serial: a.roster.Serial + 1, Hosts: hosts}
	a.config.Network.Publish(&messages.Roster{Serial: a.roster.Serial, Hosts: hosts})
}

func (*idleActors) SetRoster(*messages.Roster) {}
func (*idleActors) Workers() int               { return nodeWorkers }
