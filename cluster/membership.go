package cluster

import (
	"crypto/rand"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/memberlist"
	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/host/logging"
)

// A member's name is its kind and a random id, because an old process's leave can
// arrive after its successor has joined at the same address.
const (
	nodeKind   = "node-"
	masterKind = "master-"
)

const (
	rejoinEvery = 500 * time.Millisecond
	dialWithin  = 1500 * time.Millisecond
	leaveWithin = 150 * time.Millisecond
	// Lost members are tried again for so long, so that a partition heals and a
	// restarted master is found. Seeds are tried for ever.
	rememberFor   = time.Hour
	maxRemembered = 64
	lostEvery     = 4 // rounds of rejoining
)

// membership keeps this host in the pool, and knows who else is.
type membership struct {
	list     *memberlist.Memberlist
	name     string
	self     netip.AddrPort
	settings *Settings
	keys     keys
	log      *logrus.Logger
	hangUp   func(netip.AddrPort)
	changed  chan struct{}
	// helpers are the goroutines that join and check addresses. They must end with their
	// contexts, or with the shutdown of list.
	helpers sync.WaitGroup

	mutex    sync.Mutex
	members  map[string]netip.AddrPort // the others, by name
	lost     map[netip.AddrPort]time.Time
	aliases  map[netip.AddrPort]bool // other addresses at which this host has found itself
	failures map[string]failure      // the latest of each seed and lost address
}

func startMembership(s *Settings, a addresses, k keys, kind string, hangUp func(netip.AddrPort)) (*membership, error) {
	m := &membership{
		name: kind + rand.Text(), self: a.advertise, settings: s, keys: k, log: s.Log, hangUp: hangUp,
		changed: make(chan struct{}, 1),
		members: map[string]netip.AddrPort{}, lost: map[netip.AddrPort]time.Time{},
		aliases: map[netip.AddrPort]bool{}, failures: map[string]failure{},
	}
	config := memberlist.DefaultLANConfig()
	config.Name, config.SecretKey, config.Events, config.Logger = m.name, k.gossip, m, logging.ForMemberlist(s.Log)
	config.BindAddr, config.BindPort = a.listen.Addr().String(), int(a.listen.Port())
	config.AdvertiseAddr, config.AdvertisePort = a.advertise.Addr().String(), int(a.advertise.Port())
	config.TCPTimeout, config.GossipInterval = 2*dialWithin, 50*time.Millisecond
	config.PushPullInterval = 10 * time.Second
	transport, err := listenForGossip(a.listen, config.Logger)
	if err != nil {
		return nil, listenError(a.listen, err)
	}
	config.Transport = transport
	if m.list, err = memberlist.Create(config); err != nil {
		_ = transport.Shutdown() // It never fails.
		return nil, listenError(a.listen, err)
	}
	return m, nil
}

func addressOf(n *memberlist.Node) netip.AddrPort {
	ip, _ := netip.AddrFromSlice(n.Addr)
	return netip.AddrPortFrom(ip.Unmap(), n.Port)
}

// NotifyJoin implements memberlist.EventDelegate.
func (m *membership) NotifyJoin(n *memberlist.Node) {
	if addressOf(n) == m.self {
		return
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.members[n.Name] = addressOf(n)
	m.forget(addressOf(n))
	signal(m.changed)
}

// NotifyLeave implements memberlist.EventDelegate.
func (m *membership) NotifyLeave(n *memberlist.Node) {
	m.mutex.Lock()
	delete(m.members, n.Name)
	address := addressOf(n)
	gone := address != m.self && !m.has(address)
	if gone {
		m.remember(address)
	}
	m.mutex.Unlock()
	if gone {
		m.hangUp(address)
	}
}

// NotifyUpdate implements memberlist.EventDelegate. Members have no data to update.
func (*membership) NotifyUpdate(*memberlist.Node) {}

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// has needs the mutex.
func (m *membership) has(address netip.AddrPort) bool {
	return slices.Contains(slices.Collect(maps.Values(m.members)), address)
}

// nodes returns the addresses of the nodes in the pool.
func (m *membership) nodes() (addresses []string) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	for name, address := range m.members {
		if strings.HasPrefix(name, nodeKind) {
			addresses = append(addresses, address.String())
		}
	}
	slices.Sort(addresses)
	return slices.Compact(addresses)
}

// missed marks an address whose host has gone or fallen silent. A new process may be there
// before gossip has given the old one up.
func (m *membership) missed(address string) {
	if a, err := netip.ParseAddrPort(address); err == nil {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		m.remember(a)
	}
}

// remember needs the mutex. It makes room by forgetting the address that was lost first.
func (m *membership) remember(address netip.AddrPort) {
	m.lost[address] = time.Now()
	if len(m.lost) > maxRemembered {
		m.forget(slices.MinFunc(slices.Collect(maps.Keys(m.lost)), func(a, b netip.AddrPort) int { return m.lost[a].Compare(m.lost[b]) }))
	}
}

// forget needs the mutex.
func (m *membership) forget(address netip.AddrPort) {
	delete(m.lost, address)
	delete(m.failures, address.String())
}

// close must follow the end of the helpers' contexts.
func (m *membership) close() {
	if strings.HasPrefix(m.name, nodeKind) {
		_ = m.list.Leave(leaveWithin) // The others find out in any case.
	} else {
		m.leaveQuickly()
	}
	_ = m.list.Shutdown()
	m.helpers.Wait()
}

// leaveQuickly does not wait for a round of gossip, which would delay a master's answer.
// It tells one node directly, and that tells the others. Without it they would find the
// departed masters out at one a second, and fall behind a program that solves more often.
func (m *membership) leaveQuickly() {
	nodes := m.nodes()
	if len(nodes) == 0 {
		return
	}
	_ = m.list.Leave(time.Nanosecond) // This marks the host as gone, and times out.
	told := make(chan struct{})
	m.helpers.Go(func() {
		defer close(told)
		_, _ = m.list.Join(nodes[:1]) // The two hosts exchange their lists of members.
	})
	select {
	case <-told:
	case <-time.After(flushWithin):
	}
}
