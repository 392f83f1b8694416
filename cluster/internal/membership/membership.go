// Package membership keeps a host in the pool by gossip (hashicorp/memberlist), and tells a master
// which nodes and other masters exist. It does not decide whether a node still takes part in a run: the heartbeats of
// the run do that.
package membership

import (
	"context"
	"crypto/rand"
	"net/netip"
	"strings"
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

func (k Kind) names(member string) bool { return strings.HasPrefix(member, string(k)) }

const (
	dialTimeout  = 1500 * time.Millisecond
	leaveTimeout = 150 * time.Millisecond
	// notifyTimeout is how long a master that leaves waits to get that news to a node.
	notifyTimeout = 25 * time.Millisecond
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

	tune func(*memberlist.Config) // lets tests change the timing of gossip
}

// List keeps this host in the pool, and knows who else is in it.
type List struct {
	gossip   *memberlist.Memberlist
	kind     Kind
	name     string
	self     netip.AddrPort
	settings address.Settings
	// lookUp is settings.SeedHosts, except in tests.
	lookUp  func(ctx context.Context, seed string, self netip.Addr) ([]address.Candidates, error)
	keys    secret.Keys
	log     *logrus.Logger
	onLeave func(netip.AddrPort)
	changed chan struct{}
	// farewells are those that gossip has yet to spread. The caller must not hold the mutex.
	farewells memberlist.TransmitLimitedQueue
	// background holds the goroutines that join and check addresses. Each must end when its
	// context does, or when gossip is shut down.
	background sync.WaitGroup

	mutex   sync.Mutex
	members map[string]member // the others, by name
	seeds   []*seed
	absent  absentees
	aliases map[netip.AddrPort]bool // other addresses at which this host has found itself
	leaving bool
}

// Start opens the gossip port. The host is alone until it joins, or is joined. A call to Close must follow.
func Start(c Config) (*List, error) {
	a := c.Endpoints
	l := &List{
		kind: c.Kind, name: string(c.Kind) + rand.Text(), self: a.Advertise, settings: c.Settings, lookUp: c.Settings.SeedHosts,
		keys: c.Keys, log: c.Log, onLeave: c.OnLeave, changed: make(chan struct{}, 1),
		members: map[string]member{}, absent: absentees{}, aliases: map[netip.AddrPort]bool{},
	}
	for _, text := range c.Settings.Join {
		l.seeds = append(l.seeds, &seed{text: text, backoff: newBackoff(time.Now(), prompt)})
	}
	config := memberlist.DefaultLANConfig()
	l.farewells.NumNodes, l.farewells.RetransmitMult = l.size, config.RetransmitMult
	config.Name, config.SecretKey = l.name, c.Keys.Gossip
	config.Events, config.Delegate, config.Logger = l, delegate{l, c.Capacity}, logging.ForMemberlist(c.Log)
	config.BindAddr, config.BindPort = a.Listen.Addr().String(), int(a.Listen.Port())
	config.AdvertiseAddr, config.AdvertisePort = a.Advertise.Addr().String(), int(a.Advertise.Port())
	config.TCPTimeout, config.GossipInterval = 2*dialTimeout, 50*time.Millisecond
	config.PushPullInterval = 10 * time.Second
	if c.tune != nil {
		c.tune(config)
	}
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
	delete(l.absent, addressOf(n))
	l.signalChange()
}

// NotifyLeave implements memberlist.EventDelegate.
func (l *List) NotifyLeave(n *memberlist.Node) {
	l.mutex.Lock()
	left := l.members[n.Name].leaving
	delete(l.members, n.Name)
	l.signalChange()
	peer := addressOf(n)
	gone := peer != l.self && !l.has(peer)
	if gone {
		l.absent.add(peer, n.Name, time.Now())
		if left {
			l.absent.excuse(n.Name)
		}
		l.hurrySeeds(peer, Master.names(n.Name))
	}
	l.mutex.Unlock()
	if gone {
		l.onLeave(peer)
	}
}

// NotifyUpdate implements memberlist.EventDelegate. Members have no data to update.
func (*List) NotifyUpdate(*memberlist.Node) {}

// MarkLost has an address dialled again, because its host has fallen silent. A new process may
// be there long before gossip declares the old one dead. It does nothing if that host has said farewell.
func (l *List) MarkLost(peer string) {
	a, err := netip.ParseAddrPort(peer)
	if err != nil {
		return
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if name := l.newestAt(a); name != "" && l.absent[a] == nil && !l.members[name].leaving {
		l.absent.add(a, name, time.Now())
		l.hurrySeeds(a, Master.names(name))
	}
}

// Close leaves the pool and closes the gossip port. All contexts that were given to the List must have
// ended.
func (l *List) Close() {
	l.sayFarewell()
	if l.kind == Node {
		_ = l.gossip.Leave(leaveTimeout) // If this times out, the others detect that the node has gone.
	} else {
		l.leaveQuickly()
	}
	_ = l.gossip.Shutdown()
	l.background.Wait()
}

// leaveQuickly is how a master leaves. Waiting for a round of gossip would delay its answer, so it
// tells one node, or else a master, directly, and that one tells the others. If it told nobody, the nodes would detect
// only one departed master a second, and would fall behind a program that solves more often than that.
func (l *List) leaveQuickly() {
	others := l.Masters()
	if nodes := l.Nodes(); len(nodes) > 0 {
		others = []string{nodes[0].Address}
	} else if len(others) == 0 {
		return
	}
	_ = l.gossip.Leave(time.Nanosecond) // This marks the host as gone, and times out.
	told := make(chan struct{})
	l.background.Go(func() {
		defer close(told)
		_, _ = l.gossip.Join(others[:1]) // The two hosts exchange their lists of members.
	})
	select {
	case <-told:
	case <-time.After(notifyTimeout):
	}
}
