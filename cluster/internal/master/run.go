package master

import (
	"context"
	"sync"
	"time"

	"github.com/magpie-sat/magpie/cluster/internal/transfer"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

const (
	// inviteAfter is how long a provisional run goes without nodes. Most end sooner, and the nodes
	// would then still be loading a formula that is of no more use.
	inviteAfter = 500 * time.Millisecond
	// With so many literals the simplifier takes longer than that, so the run does not wait.
	slowLiterals = 1_000_000
)

// Run implements runconfig.PoolMaster.
func (s *station) Run(ctx context.Context, config runconfig.Config, branchDepth int) (outcome *messages.Outcome, err error) {
	m := newMaster(s.host, s.diagnostics, int(s.most))
	published := make(chan struct{}, 1)
	config.Host.Address = s.host.Address()
	config.Network = s.host.Network(m.run, func(roster *messages.Roster) {
		m.rosters.latest.Store(roster)
		select {
		case published <- struct{}{}:
		default:
		}
	})
	m.session, err = s.host.NewSession(config)
	if err != nil {
		return nil, err
	}
	defer s.host.Attach(m.run, m.session)()

	// After ctx has ended, the nodes still need the rosters while their workers stop and report.
	serving, stop := context.WithCancel(context.WithoutCancel(ctx))
	var background sync.WaitGroup
	background.Go(func() { s.attend(serving, m, &config, published) })
	background.Go(func() { s.packOnDemand(serving, m, &config, branchDepth) })
	outcome, err = m.session.Run(ctx)
	stop()
	background.Wait()
	if err != nil || !outcome.Superseded {
		s.loop.do(s.release) // To finish a proof may take long, and needs no node.
	}
	return outcome, err
}

// attend claims workers for a run, and then wakes the event loop for each of its rosters.
func (s *station) attend(ctx context.Context, m *master, config *runconfig.Config, published <-chan struct{}) {
	if config.Provisional && config.Formula.Literals() < slowLiterals {
		select {
		case <-time.After(inviteAfter):
		case <-ctx.Done():
			return
		}
	}
	footprint := runconfig.FootprintOf(config.Formula, config.Teamed())
	s.loop.do(func() { s.begin(m, footprint) })
	for {
		select {
		case <-published:
			s.loop.do(func() {})
		case <-ctx.Done():
			return
		}
	}
}

// packOnDemand waits until a node asks, so that a master without nodes spends no time on compressing its formula.
func (s *station) packOnDemand(ctx context.Context, m *master, config *runconfig.Config, branchDepth int) {
	select {
	case <-m.wanted:
	case <-ctx.Done():
		return
	}
	payload, err := pack(ctx, config, branchDepth)
	if err == nil {
		s.loop.do(func() { m.onPacked(payload) })
	} else if ctx.Err() == nil {
		s.host.Log.Warnf("no node can take part, as the formula cannot be packed: %v", err)
	}
}

// pack makes the payload that the nodes download.
func pack(ctx context.Context, c *runconfig.Config, branchDepth int) (*transfer.Payload, error) {
	job := &messages.Job{
		Strategy: c.Strategy.Number, Engine: c.Host.Engine, BranchDepth: uint32(branchDepth), Seed: c.Seed, Share: c.Share,
		RandomVictims: c.RandomVictims, ScatterTime: c.ScatterTime, Conflicts: c.Conflicts, Resume: c.Resume,
		Simplified: c.Simplified, Provisional: c.Provisional, Phase: uint32(c.Polarity),
	}
	if c.Proof != nil {
		job.Proving, job.ProofMode = true, uint32(c.Proof.Mode())
	}
	return transfer.Pack(ctx, job, c.Formula)
}
