package cluster

import (
	"context"
	"maps"
	"slices"
)

// inviteePatience is how many beats a node may leave its invitations unanswered before the master looks for the cause.
const inviteePatience = 8

// absences tells the user of a master why a node of the pool does not work for it.
type absences struct {
	host  *host
	nodes map[string]*invitee // by address
}

type invitee struct {
	beats    int // since the first invitation
	answered bool
	reason   string // the last that was logged
}

func (a *absences) invitee(address string) *invitee {
	if a.nodes[address] == nil {
		a.nodes[address] = &invitee{}
	}
	return a.nodes[address]
}

// heard notes that messages get through both ways.
func (a *absences) heard(address string) { a.invitee(address).answered = true }

// explain logs each reason once, however often a node repeats it.
func (a *absences) explain(address, reason string) {
	if node := a.invitee(address); node.reason != reason {
		node.reason = reason
		a.host.log.WithField("node", address).Warnf("a node cannot take part: %.500q", reason)
	}
}

// beat follows a round of invitations.
func (a *absences) beat(ctx context.Context) {
	pool := a.host.membership.nodes()
	// Gossip gives up a node that it cannot reach and takes it back, time and again, so those are remembered.
	if len(a.nodes) > len(pool)+maxRemembered {
		maps.DeleteFunc(a.nodes, func(address string, _ *invitee) bool { return !slices.Contains(pool, address) })
	}
	for _, address := range pool {
		node := a.invitee(address)
		node.beats++
		if !node.answered && node.beats == inviteePatience {
			a.host.membership.diagnose(ctx, address, func(err error) { a.warnOfSilence(address, err) })
		}
	}
}

func (a *absences) warnOfSilence(address string, handshake error) {
	log := a.host.log.WithField("node", address)
	switch {
	case isRefusal(handshake):
		log.Warnf("a node does not answer: %v", handshake)
	case handshake != nil:
		log.Warnf("a node does not answer: %v; if it is running, check its --advertise and the firewall", handshake)
	default:
		log.Warnf("a node is up, but its answers do not reach this host at %s; check --advertise on both, and the firewall", a.host.address())
	}
}
