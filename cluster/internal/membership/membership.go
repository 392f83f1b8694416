// Package membership keeps a host in the pool by gossip (hashicorp/memberlist), and tells a master
// which nodes and other masters exist. It does not decide whether a node still takes part in a run: the heartbeats of
// the run do that.
package membership

import (
	"crypto/rand"
	"maps"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/memberlist"
	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/cluster/internal/address"
	"github.com/magpie-sat/magpie/cluster/internal/secret"
	"github.com/magpie-sat/magpie/internal/host/logging"
	"github.com/magpie-sat/magpie/messages"
)

// Kind says whether a member is a node or a master. A member's name is its kind followed by a
// random id. The address would not do as a name, because the news that an old process has left
// can arrive after its successor has joined at the same address.
type Kind string

// The kinds of members.
const (
	Node   Kind = "node-"
	Master Kind = "master-"
)

const (
	rejoinEvery  = 500 * time.Millisecond
	dialTimeout  = 1500 * time.Millisecond
	leaveTimeout = 150 * time.Millisecond
	// notifyTimeout is how long a master that leaves waits to get that news to a node.
	notifyTimeout = 25 * time.Millisecond
	// A lost member is dialled again for so long, so that a partition heals and a restarted
	// master is found. Seeds are dialled for ever.
	rememberFor = time.Hour
	// MaxRemembered limits the number of lost members that are dialled again.
	MaxRemembered = 64
	// A member that was lost over a minute ago is dialled only once in so many rounds.
	retryAllLostEvery = 4
)

// Config describes the host that joins.
type Config struct {
	Kind      Kind
	Capacity  messages.Capacity // of a node
	Settings  address.Settings
	Endpoints address.Endpoints
	Keys      secret.Keys
	Log       *logrus.Logger
	// OnLeave is called with the address of a member that has left or failed, unless another
	// member is at that address by now.
	OnLeave func(netip.AddrPort)
}

// List keeps this host in the pool, and knows who else is in it.
type List struct {
	gossip   *memberlist.Memberlist
	kind     Kind
	self     netip.AddrPort
	settings address.Settings
	keys     secret.Keys
	log      *logrus.Logger
	onLeave  func(netip.AddrPort)
	changed  chan struct{}
	// background holds the goroutines that join and check addresses. Each must end when its
	// context does, or when gossip is shut down.
	background sync.WaitGroup

	mutex    sync.Mutex
	members  map[string]member // the others, by name
	lost     map[netip.AddrPort]time.Time
	aliases  map[netip.AddrPort]bool // other addresses at which this host has found itself
	failures map[string]failure      // the latest of each seed and lost peer
}

// Start opens the gossip port. The host is alone until it joins, or is joined. A call to Close must follow.
func Start(c Config) (*List, error) {
	a := c.Endpoints
	l := &List{
		kind: c.Kind, self: a.Advertise, settings: c.Settings, keys: c.Keys, log: c.Log, onLeave: c.OnLeave,
		changed: make(chan struct{}, 1),
		members: map[string]member{}, lost: map[netip.AddrPort]time.Time{},
		aliases: map[netip.AddrPort]bool{}, failures: map[string]failure{},
	}
	config := memberlist.DefaultLANConfig()
	config.Name, config.SecretKey = string(c.Kind)+rand.Text(), c.Keys.Gossip
	config.Events, config.Delegate, config.Logger = l, description{c.Capacity}, logging.ForMemberlist(c.Log)
	config.BindAddr, config.BindPort = a.Listen.Addr().String(), int(a.Listen.Port())
	config.AdvertiseAddr, config.AdvertisePort = a.Advertise.Addr().String(), int(a.Advertise.Port())
	config.TCPTimeout, config.GossipInterval = 2*dialTimeout, 50*time.Millisecond
	config.PushPullInterval = 10 * time.Second
	transport, err := listenForGossip(a.Listen, config.Logger)
	if err != nil {
		return nil, address.ListenError(a.Listen, err)
	}
	config.Transport = transport
	l.gossip, err = memberlist.Create(config)
	if err != nil {
		_ = transport.Shutdown() // It never fails.
		return nil, address.ListenError(a.Listen, err)
	}
	return l, nil
}

func addressOf(n *memberlist.Node) netip.AddrPort {
	ip, _ := netip.AddrFromSlice(n.Addr)
	return netip.AddrPortFrom(ip.Unmap(), n.Port)
}

// NotifyJoin implements memberlist.EventDelegate.
func (l *List) NotifyJoin(n *memberlist.Node) {
	if addressOf(n) == l.self {
		return
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.members[n.Name] = memberOf(n)
	l.forget(addressOf(n))
	l.signalChange()
}

// NotifyLeave implements memberlist.EventDelegate.
func (l *List) NotifyLeave(n *memberlist.Node) {
	l.mutex.Lock()
	delete(l.members, n.Name)
	l.signalChange()
	peer := addressOf(n)
	gone := peer != l.self && !l.has(peer)
	if gone {
		l.remember(peer)
	}
	l.mutex.Unlock()
	if gone {
		l.onLeave(peer)
	}
}

// NotifyUpdate implements memberlist.EventDelegate. Members have no data to update.
func (*List) NotifyUpdate(*memberlist.Node) {}

// MarkLost has an address dialled again, because its host has left or fallen silent. A new process may
// be there long before gossip declares the old one dead.
func (l *List) MarkLost(peer string) {
	if a, err := netip.ParseAddrPort(peer); err == nil {
		l.mutex.Lock()
		defer l.mutex.Unlock()
		l.remember(a)
	}
}

// remember adds an address to the lost ones, and drops the oldest if there are too many. The caller
// must hold the mutex.
func (l *List) remember(peer netip.AddrPort) {
	l.lost[peer] = time.Now()
	if len(l.lost) > MaxRemembered {
		l.forget(slices.MinFunc(slices.Collect(maps.Keys(l.lost)), func(a, b netip.AddrPort) int { return l.lost[a].Compare(l.lost[b]) }))
	}
}

// forget stops dialling a lost address. The caller must hold the mutex.
func (l *List) forget(peer netip.AddrPort) {
	delete(l.lost, peer)
	delete(l.failures, peer.String())
}

// Close leaves the pool and closes the gossip port. All contexts that were given to the List must have
// ended.
func (l *List) Close() {
	if l.kind == Node {
		_ = l.gossip.Leave(leaveTimeout) // If this times out, the others detect that the node has gone.
	} else {
		l.leaveQuickly()
	}
	_ = l.gossip.Shutdown()
	l.background.Wait()
}

// leaveQuickly is how a master leaves. Waiting for a round of gossip would delay its answer, so it
// tells one node directly, and that node tells the others. If it told nobody, the nodes would detect
// only one departed master a second, and would fall behind a program that solves more often than that.
func (l *List) leaveQuickly() {
	nodes := l.Nodes()
	if len(nodes) == 0 {
		return
	}
	_ = l.gossip.Leave(time.Nanosecond) // This marks the host as gone, and times out.
	told := make(chan struct{})
	l.background.Go(func() {
		defer close(told)
		_, _ = l.gossip.Join([]string{nodes[0].Address}) // The two hosts exchange their lists of members.
	})
	select {
	case <-told:
	case <-time.After(notifyTimeout):
	}
}
