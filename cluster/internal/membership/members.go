package membership

import (
	"cmp"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/memberlist"

	"github.com/magpie-sat/magpie/messages"
)

// member is another host of the pool.
type member struct {
	address  netip.AddrPort
	capacity messages.Capacity
	since    time.Time // when this host heard of it
	leaving  bool      // It has said farewell.
}

func memberOf(n *memberlist.Node) member {
	m := member{address: addressOf(n), since: time.Now()}
	if err := m.capacity.Unmarshal(n.Meta); err != nil {
		m.capacity = messages.Capacity{}
	}
	return m
}

// Lender is a node of the pool.
type Lender struct {
	Address string
	messages.Capacity
}

// Nodes returns the other nodes of the pool, by their addresses. Until gossip has dropped a dead
// process, its address may have two capacities, of which every host chooses the same.
func (l *List) Nodes() (nodes []Lender) {
	l.each(Node, func(m member) { nodes = append(nodes, Lender{m.address.String(), m.capacity}) })
	slices.SortFunc(nodes, func(a, b Lender) int {
		return cmp.Or(strings.Compare(a.Address, b.Address), cmp.Compare(b.Workers, a.Workers), cmp.Compare(b.Memory, a.Memory))
	})
	return slices.CompactFunc(nodes, func(a, b Lender) bool { return a.Address == b.Address })
}

// Masters returns the addresses of the other masters of the pool.
func (l *List) Masters() (addresses []string) {
	l.each(Master, func(m member) { addresses = append(addresses, m.address.String()) })
	slices.Sort(addresses)
	return slices.Compact(addresses)
}

func (l *List) each(kind Kind, visit func(member)) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for name, m := range l.members {
		if kind.names(name) {
			visit(m)
		}
	}
}

// has reports whether a member is at the address. The caller must hold the mutex.
func (l *List) has(peer netip.AddrPort) bool { return l.newestAt(peer) != "" }

// newestAt returns the name of the latest member to appear at the address, or "". The caller must hold the mutex.
func (l *List) newestAt(peer netip.AddrPort) (newest string) {
	for name, m := range l.members {
		if m.address == peer && (newest == "" || m.since.After(l.members[newest].since)) {
			newest = name
		}
	}
	return newest
}

// size counts the hosts of the pool, with this one.
func (l *List) size() int {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return len(l.members) + 1
}

// Changed returns a channel that receives a signal after members have joined or left.
func (l *List) Changed() <-chan struct{} { return l.changed }

func (l *List) signalChange() {
	select {
	case l.changed <- struct{}{}:
	default:
	}
}
