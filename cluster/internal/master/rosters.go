package master

import (
	"sync/atomic"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/messages"
)

// resendAfter is how long a node may be behind with its roster before it gets that directly.
const resendAfter host.Heartbeats = 2

// rosters gets the list of hosts to the nodes, who pass it on to each other.
type rosters struct {
	host   *host.Host
	run    messages.RunID
	latest atomic.Pointer[messages.Roster] // The master actor stores it.
	sent   *messages.Roster
	// due is the serial that was sent a heartbeat ago, so that a node has had time to confirm it.
	due messages.Serial
}

func (r *rosters) hasNews() bool { return r.latest.Load() != r.sent }

func (r *rosters) spread() {
	if r.hasNews() {
		r.sent = r.latest.Load()
		r.host.PassOn(r.run, r.sent)
	}
}

func (r *rosters) sendTo(address string) {
	if r.sent != nil {
		r.host.Send(address, r.run, r.sent)
	}
}

// onHeartbeat mends the tree where a node has not passed a roster on. It starts from the root, and
// sends only a few, as each of those reaches all below it.
func (r *rosters) onHeartbeat(participants map[string]*participant) {
	if r.sent == nil {
		return
	}
	for _, p := range participants {
		if p.behindFor++; p.roster >= r.due {
			p.behindFor = 0
		}
	}
	left := host.RosterFanOut
	for _, h := range r.sent.Hosts {
		if p := participants[h.Address]; p != nil && p.behindFor >= resendAfter && p.silence < host.LapseAfter && left > 0 {
			r.sendTo(h.Address)
			p.behindFor, left = 0, left-1
		}
	}
	r.due = r.sent.Serial
}
