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
	// helpers are the goroutines that join and check addresses. They must end with their
	// contexts, or with the shutdown of list.
	helpers sync.WaitGroup

	mutex   sync.Mutex
	members map[string]netip.AddrPort // the others, by name
	lost    map[netip.AddrPort]time.Time
	warned  map[string]failure // the latest of each seed
}

func startMembership(s *Settings, a addresses, k keys, kind string, hangUp func(netip.AddrPort)) (*membership, error) {
	m := &membership{
		name: kind + rand.Text(), self: a.advertise, seeds: s.Join, tls: k.tls, log: s.Log, hangUp: hangUp,
		changed: make(chan struct{}, 1),
		members: map[string]netip.AddrPort{}, lost: map[netip.AddrPort]time.Time{}, warned: map[string]failure{},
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
	delete(m.lost, addressOf(n))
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
		delete(m.lost, slices.MinFunc(slices.Collect(maps.Keys(m.lost)), func(a, b netip.AddrPort) int { return m.lost[a].Compare(m.lost[b]) }))
	}
}

// failure is why a seed could not be joined.
type failure uint8

const (
	noFailure failure = iota
	unanswered
	refused // It is there, and will never let us in.
)

func failureOf(err error) failure {
	if _, otherVersion := errors.AsType[versionError](err); otherVersion || errors.Is(err, errWrongSecret) {
		return refused
	} else if err != nil {
		return unanswered
	}
	return noFailure
}

// joinFirst returns an error if a seed refuses this host and none lets it in. Later
// refusals only warn, so that a stranger at a seed's address cannot end a pool.
func (m *membership) joinFirst(ctx context.Context) error {
	errs := m.joinSeeds(ctx)
	if i := slices.IndexFunc(errs, func(err error) bool { return failureOf(err) == refused }); i >= 0 && !slices.Contains(errs, nil) {
		return fmt.Errorf("cannot join %s: %w", m.seeds[i], errs[i])
	}
	m.warn(ctx, errs)
	return nil
}

func (m *membership) keepJoining(ctx context.Context) {
	for round := 0; ; round++ {
		select {
		case <-ctx.Done():
			return
		case <-time.After(rejoinEvery):
		}
		var attempts sync.WaitGroup
		for _, address := range m.lostOnes(round%lostEvery == 0) {
			attempts.Go(func() { _ = m.join(ctx, address) }) // Most have gone for good.
		}
		m.warn(ctx, m.joinSeeds(ctx))
		attempts.Wait()
	}
}

// lostOnes returns the addresses that were lost in the last minute, or all.
func (m *membership) lostOnes(all bool) (addresses []netip.AddrPort) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	for address, since := range m.lost {
		if age := time.Since(since); age > rememberFor {
			delete(m.lost, address)
		} else if all || age < time.Minute {
			addresses = append(addresses, address)
		}
	}
	return addresses
}

// joinSeeds returns an error, or nil, for each seed.
func (m *membership) joinSeeds(ctx context.Context) []error {
	var attempts sync.WaitGroup
	errs := make([]error, len(m.seeds))
	for i, seed := range m.seeds {
		attempts.Go(func() {
			address, err := resolveAddress(seed)
			m.mutex.Lock()
			_, lost := m.lost[address]
			known := lost || m.has(address)
			m.mutex.Unlock()
			switch {
			case err != nil:
				errs[i] = err
			case address == m.self:
				errs[i] = errSelf
			case !known:
				errs[i] = m.join(ctx, address)
			}
		})
	}
	attempts.Wait()
	return errs
}

// errSelf lets all hosts have one list of seeds.
var errSelf = errors.New("it is this host")

func (m *membership) warn(ctx context.Context, errs []error) {
	for i, err := range errs {
		seed, cause := m.seeds[i], failureOf(err)
		if err != nil && cause != m.warned[seed] && !errors.Is(err, errSelf) && ctx.Err() == nil {
			m.log.Warnf("cannot join %s: %v; trying again", seed, err)
		}
		m.warned[seed] = cause
	}
}

// join shakes hands first, since gossip with the wrong key only times out.
func (m *membership) join(ctx context.Context, address netip.AddrPort) error {
	ctx, cancel := context.WithTimeout(ctx, dialWithin)
	defer cancel()
	conn, err := (&tls.Dialer{Config: m.tls}).DialContext(ctx, "tcp", messagePort(address).String())
	if failureOf(err) == refused {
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
