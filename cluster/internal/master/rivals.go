package master

import (
	"slices"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/cluster/internal/membership"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// rivals swaps claims with the other masters of the pool. If two cannot reach each other they claim
// the same nodes, which then divide their workers themselves.
type rivals struct {
	host      *host.Host
	loop      *loop
	own       *messages.Claim
	onChange  func()
	byAddress map[string]*rival
}

type rival struct {
	claim   *messages.Claim // nil until it is heard, and once that has lapsed
	awaited bool            // It is new, so it is worth a moment's wait to hear it.
	silence host.Heartbeats
}

func newRivals(h *host.Host, l *loop, own *messages.Claim, onChange func()) *rivals {
	return &rivals{host: h, loop: l, own: own, onChange: onChange, byAddress: map[string]*rival{}}
}

// meet greets the masters that gossip has brought.
func (rs *rivals) meet() {
	for _, address := range rs.host.Members.Masters() {
		if rs.byAddress[address] == nil {
			rs.byAddress[address] = &rival{awaited: true}
			rs.tell(address)
			rs.probe(address)
		}
	}
}

// announce follows each change of this master's claim.
func (rs *rivals) announce() {
	rs.own.Serial++
	for address := range rs.byAddress {
		rs.tell(address)
	}
	rs.onChange()
}

func (rs *rivals) tell(address string) {
	claim := *rs.own
	rs.host.Send(address, 0, &claim)
}

func (rs *rivals) onClaim(from string, claim *messages.Claim) {
	if claim.Master == rs.own.Master || claim.Priority > runconfig.MaxPriority || len(claim.Name) > maxNameLength {
		return
	}
	var before *messages.Claim
	if r := rs.byAddress[from]; r != nil {
		before = r.claim
	}
	switch {
	case before == nil || before.Master != claim.Master:
		rs.tell(from)
	case claim.Serial <= before.Serial:
		rs.byAddress[from].silence = 0
		return
	}
	rs.byAddress[from] = &rival{claim: claim}
	rs.onChange()
}

func (rs *rivals) onHeartbeat() {
	members := rs.host.Members.Masters()
	for address, r := range rs.byAddress {
		r.silence++
		r.awaited = r.awaited && r.silence < host.ProbeAfter
		switch {
		case r.claim == nil && !slices.Contains(members, address):
			delete(rs.byAddress, address)
			continue
		case r.claim != nil && r.silence >= host.LapseAfter:
			rs.lapse(r)
		case r.claim != nil && r.silence == host.ProbeAfter:
			rs.probe(address)
		}
		rs.tell(address)
	}
}

// probe saves the wait for a master whose process has ended, which gossip takes seconds to notice.
func (rs *rivals) probe(address string) {
	r := rs.byAddress[address]
	rs.host.Members.Diagnose(rs.loop.ctx, address, func(err error) {
		if membership.IsClosed(err) {
			rs.loop.do(func() { rs.lapse(r) })
		}
	})
}

func (rs *rivals) lapse(r *rival) {
	r.claim, r.awaited = nil, false
	rs.onChange()
}

// known reports whether all have been heard, or have had their time. A master that did not wait would invite the whole pool.
func (rs *rivals) known() bool {
	for _, r := range rs.byAddress {
		if r.awaited {
			return false
		}
	}
	return true
}

// claims returns those that want workers.
func (rs *rivals) claims() (claims []messages.Claim) {
	for _, r := range rs.byAddress {
		if r.claim != nil && r.claim.Most > 0 {
			claims = append(claims, *r.claim)
		}
	}
	return claims
}
