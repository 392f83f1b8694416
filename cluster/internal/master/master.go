// Package master is the master's side of the pool's protocol. It invites the nodes, serves them the
// formula, adds their workers to the run, and evicts the nodes that fall silent. The search itself
// is directed by the master actor, in package actors.
//
// A node goes through these steps. Any message may be lost, so each is repeated until it has its effect.
//
//	master        node
//	Invite   ->
//	         <-   Fetch, and Preparing as its heartbeat (or Busy, if it works for another master)
//	Chunk    ->
//	         <-   Hello, which offers its workers and is its heartbeat from then on
//	Roster   ->   which starts the workers, and is the master's heartbeat from then on
//	Goodbye  <->  from either side
package master

import (
	"context"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/cluster/internal/membership"
	"github.com/magpie-sat/magpie/cluster/internal/transfer"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// inviteAfter is how long a provisional run goes without nodes. Most end sooner, and the nodes
// would then still be loading a formula that is of no more use.
const inviteAfter = 500 * time.Millisecond

// station is a host that uses the pool's nodes, for one run after another.
type station struct {
	host        *host.Host
	diagnostics *diagnostics
	last        *master // of the latest run
}

// master is a station's side of one run.
type master struct {
	host    *host.Host
	run     messages.RunID
	session runconfig.Session

	// Other goroutines store the payload and the roster, and then signal on published.
	payload   atomic.Pointer[transfer.Payload]
	roster    atomic.Pointer[messages.Roster]
	published chan struct{}
	// startPacking is called when a node first asks for the formula, so that a master without
	// nodes does not spend time on compressing it.
	startPacking func()

	// Only the goroutine of serve uses these.
	participants map[string]*participant // by address
	evicted      map[messages.HostID]bool
	warnedOfBusy bool
	diagnostics  *diagnostics
}

// Listen opens the ports and joins the pool. A call to Close must follow.
func Listen(ctx context.Context, pool runconfig.Pool, log *logrus.Logger) (runconfig.PoolMaster, error) {
	h, err := host.Start(pool, membership.Master, log)
	if err != nil {
		return nil, err
	}
	if err := h.Members.JoinFirst(ctx); err != nil {
		h.Close()
		return nil, err
	}
	return newStation(h), nil
}

func newStation(h *host.Host) *station {
	return &station{host: h, diagnostics: &diagnostics{h, map[string]*nodeStatus{}}}
}

func (s *station) newMaster() *master {
	return &master{
		host: s.host, run: messages.RunID(rand.Uint64()), published: make(chan struct{}, 1),
		participants: map[string]*participant{}, evicted: map[messages.HostID]bool{}, diagnostics: s.diagnostics,
	}
}

// Close implements runconfig.PoolMaster.
func (s *station) Close() {
	if s.last != nil {
		s.last.sayGoodbye()
	}
	s.host.Close()
}

// Run implements runconfig.PoolMaster. The nodes of an earlier run leave that when they are
// invited to this one, so no other master can take them in between.
func (s *station) Run(ctx context.Context, config runconfig.Config, branchDepth int) (*messages.Outcome, error) {
	s.last = s.newMaster()
	return s.last.solve(ctx, config, branchDepth)
}

func (m *master) solve(ctx context.Context, config runconfig.Config, branchDepth int) (*messages.Outcome, error) {
	config.Host.Address = m.host.Address()
	config.Network = m.host.Network(m.run, func(roster *messages.Roster) {
		m.roster.Store(roster)
		m.signalPublished()
	})
	session, err := actors.Builtin().NewSession(config)
	if err != nil {
		return nil, err
	}
	m.session = session
	m.host.Attach(m.run, session)

	// After ctx has ended, the nodes still need our heartbeats while their workers stop and report.
	// So serving ends only when the session has returned.
	serving, stop := context.WithCancel(context.WithoutCancel(ctx))
	var background sync.WaitGroup
	defer background.Wait()
	defer stop()
	m.startPacking = sync.OnceFunc(func() {
		background.Go(func() { m.pack(serving, &config, branchDepth) })
	})
	m.host.Members.KeepJoining(serving)
	background.Go(func() {
		if config.Provisional {
			select {
			case <-time.After(inviteAfter):
			case <-serving.Done():
				return
			}
		}
		m.serve(serving)
	})
	return session.Run(ctx)
}

// pack makes the payload that the nodes download.
func (m *master) pack(ctx context.Context, c *runconfig.Config, branchDepth int) {
	job := &messages.Job{
		Strategy: c.Strategy.Number, Engine: c.Host.Engine, BranchDepth: uint32(branchDepth), Seed: c.Seed, Share: c.Share,
		RandomVictims: c.RandomVictims, ScatterTime: c.ScatterTime, Conflicts: c.Conflicts, Resume: c.Resume,
		Simplified: c.Simplified, Provisional: c.Provisional, Phase: uint32(c.Polarity),
	}
	if c.Proof != nil {
		job.Proving, job.ProofMode = true, uint32(c.Proof.Mode())
	}
	payload, err := transfer.Pack(ctx, job, c.Formula)
	if err == nil {
		m.payload.Store(payload)
		m.signalPublished()
	} else if ctx.Err() == nil {
		m.host.Log.Warnf("no node can take part, as the formula cannot be packed: %v", err)
	}
}

func (m *master) signalPublished() {
	select {
	case m.published <- struct{}{}:
	default:
	}
}
