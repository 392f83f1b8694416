package membership

import (
	"cmp"
	"net/netip"
	"slices"
	"strings"

	"github.com/hashicorp/memberlist"

	"github.com/magpie-sat/magpie/messages"
)

// member is another host of the pool.
type member struct {
	address  netip.AddrPort
	capacity messages.Capacity
}

func memberOf(n *memberlist.Node) member {
	m := member{address: addressOf(n)}
	if err := m.capacity.Unmarshal(n.Meta); err != nil {
		m.capacity = messages.Capacity{}
	}
	return m
}

// description is the memberlist.Delegate by which gossip spreads a node's capacity.
type description struct{ capacity messages.Capacity }

func (d description) NodeMeta(int) []byte {
	meta, _ := d.capacity.Marshal() // It never fails.
	return meta
}

func (description) NotifyMsg([]byte)                {}
func (description) GetBroadcasts(_, _ int) [][]byte { return nil }
func (description) LocalState(bool) []byte          { return nil }
func (description) MergeRemoteState([]byte, bool)   {}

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
		if strings.HasPrefix(name, string(kind)) {
			visit(m)
		}
	}
}

// has reports whether a member is at the address. The caller must hold the mutex.
func (l *List) has(peer netip.AddrPort) bool {
	for _, m := range l.members {
		if m.address == peer {
			return true
		}
	}
	return false
}

// Changed returns a channel that receives a signal after members have joined or left.
func (l *List) Changed() <-chan struct{} { return l.changed }

func (l *List) signalChange() {
	select {
	case l.changed <- struct{}{}:
	default:
	}
}
