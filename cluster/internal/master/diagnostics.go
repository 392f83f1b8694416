package master

import (
	"context"
	"maps"
	"slices"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/cluster/internal/membership"
)

// diagnostics tells the user why a node of the pool is not working for this master.
type diagnostics struct {
	host  *host.Host
	nodes map[string]*nodeStatus // by address
}

type nodeStatus struct {
	invitedFor host.Heartbeats // the time since the first invitation
	answered   bool
	reason     string // the last one that was logged
}

func (d *diagnostics) status(address string) *nodeStatus {
	if d.nodes[address] == nil {
		d.nodes[address] = &nodeStatus{}
	}
	return d.nodes[address]
}

// noteAnswer records that messages get through in both directions between a node and this host.
func (d *diagnostics) noteAnswer(address string) { d.status(address).answered = true }

// explain logs why a node cannot take part. It logs a reason once, however often the node repeats it.
func (d *diagnostics) explain(address, reason string) {
	node := d.status(address)
	if node.reason != reason {
		node.reason = reason
		d.host.Log.WithField("node", address).Warnf("a node cannot take part: %.500q", reason)
	}
}

// onHeartbeat is called after each round of invitations. It tests the connection to each node that
// has left them unanswered for too long.
func (d *diagnostics) onHeartbeat(ctx context.Context, invited []string) {
	// Gossip drops a node that it cannot reach and takes it back, time and again. So that the
	// warnings do not repeat, we keep the status of absent nodes until there are too many.
	if pool := d.host.Members.Nodes(); len(d.nodes) > len(pool)+membership.MaxRemembered {
		maps.DeleteFunc(d.nodes, func(address string, _ *nodeStatus) bool {
			return !slices.ContainsFunc(pool, func(n membership.Lender) bool { return n.Address == address })
		})
	}
	for _, address := range invited {
		node := d.status(address)
		node.invitedFor++
		if !node.answered && node.invitedFor == host.DiagnoseAfter {
			d.host.Members.Diagnose(ctx, address, func(err error) { d.warnOfSilence(address, err) })
		}
	}
}

func (d *diagnostics) warnOfSilence(address string, handshake error) {
	log := d.host.Log.WithField("node", address)
	switch {
	case membership.IsRefusal(handshake):
		log.Warnf("a node does not answer: %v", handshake)
	case handshake != nil:
		log.Warnf("a node does not answer: %v; if it is running, check its --advertise and the firewall", handshake)
	default:
		log.Warnf("a node is up, but its answers do not reach this host at %s; check --advertise on both, and the firewall", d.host.Address())
	}
}
