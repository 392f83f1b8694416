// Package master is the master's side of the pool's protocol. It agrees on its share with the other
// masters, invites the nodes of that share, serves them the formula, adds their workers to the run, and
// evicts the nodes that fall silent. The search itself is directed by the master actor, in package actors.
//
// A node goes through these steps. Any message may be lost, so each is repeated until it has its effect.
//
//	master        node
//	Invite   ->   which names the run's share of the node, and is the master's heartbeat from then on
//	         <-   Fetch, and Preparing as its heartbeat
//	Chunk    ->
//	         <-   Hello, which lists its groups of workers and is its heartbeat from then on
//	Roster   ->   which starts a group, and which the nodes pass on to each other
//	Goodbye  <->  from either side
package master

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/cluster/internal/membership"
	"github.com/magpie-sat/magpie/cluster/internal/shares"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// pace is the least time between two placements, and between two rosters. Changes come in bursts,
// and each of those costs as much as the pool is large.
const pace = 50 * time.Millisecond

// station is a host that uses the pool's nodes, for one run after another. Only its event loop
// uses the fields, but for runs.
type station struct {
	host *host.Host
	loop *loop
	most uint32 // the Most of its claim while it wants workers

	claim       messages.Claim
	rivals      *rivals
	diagnostics *diagnostics
	current     *master // nil unless a run wants workers

	unplaced     bool // the claims or the nodes have changed since the last placement
	warnedOfBusy bool
	runs         atomic.Pointer[[]runconfig.PoolRun]
}

// Listen opens the ports and joins the pool. A call to Close must follow.
func Listen(ctx context.Context, pool runconfig.Pool, claim runconfig.Claim, log *logrus.Logger) (runconfig.PoolMaster, error) {
	h, err := host.Start(pool, membership.Master, messages.Capacity{}, log)
	if err != nil {
		return nil, err
	}
	if err := h.Members.JoinFirst(ctx); err != nil {
		h.Close()
		return nil, err
	}
	return On(h, claim), nil
}

// On makes a host a master, and closes it in the end.
func On(h *host.Host, claim runconfig.Claim) runconfig.PoolMaster {
	s := &station{
		host: h, loop: newLoop(), most: uint32(min(cmp.Or(claim.MaxNodeWorkers, shares.Unlimited), shares.Unlimited)),
		claim:       messages.Claim{Master: messages.RunID(rand.Uint64()), Name: h.Name(), Priority: uint32(max(claim.Priority, 1))},
		diagnostics: &diagnostics{h, map[string]*nodeStatus{}},
	}
	s.rivals = newRivals(h, s.loop, &s.claim, func() { s.unplaced = true })
	s.runs.Store(new([]runconfig.PoolRun))
	h.Members.KeepJoining(s.loop.ctx)
	s.loop.start(s.serve)
	return s
}

// Runs implements runconfig.PoolMaster.
func (s *station) Runs() []runconfig.PoolRun { return *s.runs.Load() }

// Close implements runconfig.PoolMaster.
func (s *station) Close() {
	s.loop.do(s.release)
	s.loop.stop()
	s.host.Close()
}

// serve is the event loop.
func (s *station) serve(ctx context.Context) {
	heartbeats, paced := time.NewTicker(host.HeartbeatInterval), time.NewTimer(pace)
	defer heartbeats.Stop()
	defer paced.Stop()
	s.rivals.meet()
	for pausing := false; ; {
		select {
		case <-ctx.Done():
			return
		case <-heartbeats.C:
			s.onHeartbeat(ctx)
		case <-s.host.Members.Changed():
			s.rivals.meet()
			s.unplaced = true
		case envelope := <-s.host.Inbox():
			s.handle(envelope)
		case event := <-s.loop.events:
			event()
		case <-paced.C:
			pausing = false
		}
		if !pausing && s.hasNews() {
			s.spreadNews()
			pausing = true
			paced.Reset(pace)
		}
	}
}

func (s *station) handle(envelope *messages.Envelope) {
	switch {
	case envelope.Body.Claim != nil:
		s.rivals.onClaim(envelope.From, envelope.Body.Claim)
	case s.current != nil && envelope.Run == s.current.run:
		s.current.handle(envelope)
	}
}

func (s *station) onHeartbeat(ctx context.Context) {
	s.rivals.onHeartbeat()
	if s.current != nil {
		s.current.onHeartbeat()
		s.diagnostics.onHeartbeat(ctx, s.current.invited())
	}
}

func (s *station) hasNews() bool {
	m := s.current
	return m != nil && (m.declinedChanged || s.unplaced && s.rivals.known() || m.rosters.hasNews())
}

func (s *station) spreadNews() {
	m := s.current
	if m.declinedChanged {
		m.declinedChanged, s.claim.Declined = false, m.declinedKeys()
		s.rivals.announce()
	}
	if s.unplaced && s.rivals.known() {
		s.place()
	}
	m.rosters.spread()
}

// begin claims workers for a run. The claim of a superseded run stands until then, so that no
// other master takes its nodes in between.
func (s *station) begin(m *master, footprint messages.Footprint) {
	if s.current != nil {
		s.current.sayGoodbye()
	}
	c := &s.claim
	c.Since, c.Most, c.Footprint, c.Declined = cmp.Or(c.Since, time.Now().UnixNano()), s.most, footprint, nil
	m.terms = messages.Invite{Capped: c.Most != shares.Unlimited, Priority: c.Priority, Since: c.Since, Footprint: footprint}
	s.current = m
	s.rivals.announce()
}

// release gives the run's share back.
func (s *station) release() {
	if m := s.current; m != nil {
		s.current, s.claim.Most = nil, 0
		s.rivals.announce()
		m.sayGoodbye()
		m.awaitGoodbyes()
	}
}

// place works out which nodes are this run's, as every other master does for its own.
func (s *station) place() {
	s.unplaced = false
	nodes, claims := s.host.Members.Nodes(), append(s.rivals.claims(), s.claim)
	slices.SortFunc(claims, shares.ByAge)
	runs := make([]runconfig.PoolRun, len(claims))
	for i, placement := range shares.Place(nodes, claims) {
		c := &claims[i]
		runs[i] = runconfig.PoolRun{Master: c.Name, Priority: int(c.Priority), Workers: placement.Workers(), Own: c.Master == s.claim.Master}
		if runs[i].Own {
			s.current.setShare(placement, nodes)
			s.explain(nodes, len(placement) == 0 && len(claims) > 1)
		}
	}
	s.runs.Store(&runs)
}

// explain tells the user why nodes are not even invited.
func (s *station) explain(nodes []membership.Lender, outranked bool) {
	for _, n := range nodes {
		if !shares.Fits(s.claim.Footprint, n.Capacity) {
			s.diagnostics.explain(n.Address, memory.TooLargeError{Limit: memory.Size(n.Memory)}.Error())
		} else if outranked && !s.warnedOfBusy && !s.current.declined[n.Address] {
			s.host.Log.Warn("the pool is busy: other runs have all its workers; waiting for a share")
			s.warnedOfBusy = true
		}
	}
}
