package cluster

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/memberlist"
	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/logging"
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
	list    *memberlist.Memberlist
	name    string
	self    netip.AddrPort
	seeds   []string
	tls     *tls.Config
	log     *logrus.Logger
	hangUp  func(netip.AddrPort)
	changed chan struct{}

	mutex   sync.Mutex
	members map[string]netip.AddrPort // the others, by name
	lost    map[netip.AddrPort]time.Time
	failing map[string]bool // seeds that have been warned of
}

func startMembership(s *Settings, a addresses, k keys, kind string, hangUp func(netip.AddrPort)) (*membership, error) {
	m := &membership{
		name: kind + rand.Text(), self: a.advertise, seeds: s.Join, tls: k.tls, log: s.Log, hangUp: hangUp,
		changed: make(chan struct{}, 1),
		members: map[string]netip.AddrPort{}, lost: map[netip.AddrPort]time.Time{}, failing: map[string]bool{},
	}
	config := memberlist.DefaultLANConfig()
	config.Name, config.SecretKey, config.Events, config.Logger = m.name, k.gossip, m, logging.ForMemberlist(s.Log)
	config.BindAddr, config.BindPort = a.listen.Addr().String(), int(a.listen.Port())
	config.AdvertiseAddr, config.AdvertisePort = a.advertise.Addr().String(), int(a.advertise.Port())
	config.TCPTimeout, config.GossipInterval = 2*dialWithin, 50*time.Millisecond
	config.PushPullInterval = 10 * time.Second
	list, err := memberlist.Create(config)
	if err != nil {
		return nil, listenError(a.listen, err)
	}
	m.list = list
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
	delete(m.lost, addressOf(n))
	signal(m.changed)
}

// NotifyLeave implements memberlist.EventDelegate.
func (m *membership) NotifyLeave(n *memberlist.Node) {
	m.mutex.Lock()
	delete(m.members, n.Name)
	address := addressOf(n)
	gone := address != m.self && !m.has(address)
	if gone && len(m.lost) < maxRemembered {
		m.lost[address] = time.Now()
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

// missed marks an address whose host has fallen silent. A new process may be there
// before gossip has given the old one up.
func (m *membership) missed(address string) {
	if a, err := netip.ParseAddrPort(address); err == nil {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		m.lost[a] = time.Now()
	}
}

// keepJoining returns early only if a seed refuses a host that knows no other.
func (m *membership) keepJoining(ctx context.Context) error {
	for round := 0; ; round++ {
		if err := m.joinAll(ctx, round%lostEvery == 0); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(rejoinEvery):
		}
	}
}

func (m *membership) joinAll(ctx context.Context, alsoLost bool) error {
	var attempts sync.WaitGroup
	refusals := make([]error, len(m.seeds))
	for i, seed := range m.seeds {
		attempts.Go(func() { refusals[i] = m.joinSeed(ctx, seed) })
	}
	m.mutex.Lock()
	maps.DeleteFunc(m.lost, func(_ netip.AddrPort, since time.Time) bool { return time.Since(since) > rememberFor })
	for address, since := range m.lost {
		if alsoLost || time.Since(since) < time.Minute {
			attempts.Go(func() { _ = m.join(ctx, address) }) // Most have gone for good.
		}
	}
	m.mutex.Unlock()
	attempts.Wait()
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if i := slices.IndexFunc(refusals, func(err error) bool { return err != nil }); i >= 0 && len(m.members)+len(m.lost) == 0 {
		return refusals[i]
	}
	return nil
}

// joinSeed returns an error only for a seed that is there and will never let us in.
func (m *membership) joinSeed(ctx context.Context, seed string) error {
	address, err := resolveAddress(seed)
	m.mutex.Lock()
	_, lost := m.lost[address]
	known, alone := err == nil && (address == m.self || m.has(address) || lost), len(m.members)+len(m.lost) == 0
	m.mutex.Unlock()
	if known {
		return nil
	}
	if err == nil {
		err = m.join(ctx, address)
	}
	_, otherVersion := errors.AsType[versionError](err)
	refused := otherVersion || errors.Is(err, errWrongSecret)
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if refused && alone {
		return fmt.Errorf("cannot join %s: %w", seed, err)
	}
	if err != nil && !m.failing[seed] && ctx.Err() == nil {
		m.log.Warnf("cannot join %s: %v; trying again until it answers", seed, err)
	}
	m.failing[seed] = err != nil
	return nil
}

// join shakes hands first, since gossip with the wrong key only times out.
func (m *membership) join(ctx context.Context, address netip.AddrPort) error {
	ctx, cancel := context.WithTimeout(ctx, dialWithin)
	defer cancel()
	conn, err := (&tls.Dialer{Config: m.tls}).DialContext(ctx, "tcp", messagePort(address).String())
	if _, otherVersion := errors.AsType[versionError](err); otherVersion || errors.Is(err, errWrongSecret) {
		return err
	} else if err != nil {
		return fmt.Errorf("it is unreachable (%w)", err)
	}
	conn.Close()
	if _, err = m.list.Join([]string{address.String()}); err != nil {
		return fmt.Errorf("its gossip port does not answer (%s)", strings.Join(strings.Fields(err.Error()), " "))
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	delete(m.lost, address)
	return nil
}

func (m *membership) close() {
	_ = m.list.Leave(leaveWithin) // If nobody hears it, they find out.
	_ = m.list.Shutdown()
}
