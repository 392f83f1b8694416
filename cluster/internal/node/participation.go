package node

import (
	"cmp"
	"context"
	"sync"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/cluster/internal/host"
	"github.com/magpie-sat/magpie/cluster/internal/membership"
	"github.com/magpie-sat/magpie/cluster/internal/transfer"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

const (
	// fetchWindow is the number of chunks that a node has asked for at any time.
	fetchWindow = 4
	// refetchAfter is how long a download may stall before the node repeats its requests.
	refetchAfter host.Heartbeats = 12
)

// participation is a node's part in one run. It downloads the formula, and then has the groups of
// workers that the node gives it. Only the node's event loop may use its fields.
type participation struct {
	*resources
	master  string // its address
	run     messages.RunID
	invite  *messages.Invite // the latest
	silence host.Heartbeats  // since the last message from the master
	// refused says that the master's port was found closed in this silence. It is probably dead, though a firewall can do that too.
	refused bool
	tenant  *memory.Tenant // nil until it is admitted

	download   *transfer.Download // nil unless it is under way
	stalledFor host.Heartbeats    // since the download last advanced
	config     *runconfig.Config  // nil until the download is unpacked

	groups  []*group        // the oldest first
	roster  messages.Serial // that of the latest roster
	idleFor host.Heartbeats // since it last had a group
	growIn  host.Heartbeats // until it may ask for memory again
	// ceiling is the most workers that memory was found to allow. It holds until another run leaves, since
	// each further try would cost the others their learned clauses.
	ceiling int
	// cramped says that it has a share and no memory for that.
	cramped    bool
	crampedFor host.Heartbeats

	// failure makes the node leave the run.
	failure error

	ctx    context.Context
	cancel context.CancelFunc
	tasks  sync.WaitGroup
}

func newParticipation(r *resources, master string, run messages.RunID, invite *messages.Invite) *participation {
	p := &participation{resources: r, master: master, run: run, invite: invite, ceiling: r.Workers}
	p.ctx, p.cancel = context.WithCancel(context.Background())
	return p
}

func (p *participation) log() *logrus.Entry { return p.host.Log.WithField("master", p.master) }

func (p *participation) send(m messages.Message) { p.host.Send(p.master, p.run, m) }

// admitted reports whether there was room to fetch the formula.
func (p *participation) admitted() bool { return p.tenant != nil }

func (p *participation) ready() bool { return p.config != nil }

// claim returns what the run wants of this node. That is nothing while its master is silent.
func (p *participation) claim() messages.Claim {
	claim := messages.Claim{Master: p.run, Priority: p.invite.Priority, Since: p.invite.Since}
	if p.silence < host.LapseAfter && !p.refused {
		claim.Most = p.invite.Workers
	}
	return claim
}

// orphaned reports whether to give the master up. That is sooner if no worker would be lost by a mistake.
func (p *participation) orphaned() bool {
	return p.silence > host.MasterTimeout || p.refused && len(p.groups) == 0
}

// post hands an event to the node's event loop. Only background goroutines may call it.
func (p *participation) post(event func()) {
	select {
	case p.events <- func() {
		if p.ctx.Err() == nil {
			event()
		}
	}:
	case <-p.ctx.Done():
	}
}

func (p *participation) handle(envelope *messages.Envelope) {
	if envelope.From == p.master {
		p.silence, p.refused = 0, false
	}
	switch m := envelope.Body.GetValue().(type) {
	case *messages.Invite:
		p.invite = m
		if p.download != nil && p.download.Next() == 0 {
			p.send(&messages.Fetch{}) // The master may have finished packing the formula by now.
		}
	case *messages.Chunk:
		p.onChunk(m)
	case *messages.Roster:
		p.onRoster(m)
	}
}

// onHeartbeat shows the master that this node is alive, and repeats whatever has had no effect yet.
func (p *participation) onHeartbeat() {
	p.checkMaster()
	p.growIn = max(p.growIn-1, 0)
	if p.cramped {
		p.crampedFor++
	}
	if p.ready() {
		p.checkGroups()
		p.sendHello()
		return
	}
	p.send(&messages.Preparing{})
	if p.download == nil {
		return
	}
	p.stalledFor++
	if p.stalledFor%refetchAfter == 0 {
		p.fetchAhead()
	}
	if p.stalledFor == host.DiagnoseAfter && p.silence < suspectAfter {
		p.host.Members.Diagnose(p.ctx, p.master, p.warnIfUnreachable)
	}
}

func (p *participation) checkMaster() {
	p.silence++
	if p.silence >= suspectAfter {
		p.host.Members.MarkLost(p.master)
	}
	if p.silence == host.ProbeAfter {
		p.host.Members.Diagnose(p.ctx, p.master, func(err error) {
			if membership.IsClosed(err) {
				p.host.Members.MarkLost(p.master)
				p.post(func() { p.refused = p.silence >= host.ProbeAfter })
			}
		})
	}
}

// fetch accepts the invitation, by asking for the first chunk of the formula.
func (p *participation) fetch() {
	p.tenant = p.tenants.Add(memory.Size(p.invite.Footprint.Formula))
	p.download = &transfer.Download{}
	p.send(&messages.Fetch{})
}

// warnIfUnreachable gets the result of a handshake with a master whose heartbeats arrive, but which
// sends no formula. If the handshake works, the master is probably still packing it.
func (p *participation) warnIfUnreachable(handshake error) {
	if handshake != nil {
		p.log().Warnf("cannot answer the master: %v; check its --advertise and the firewall", handshake)
	}
}

// fetchAhead asks for a whole window of chunks.
func (p *participation) fetchAhead() {
	for ahead := range uint32(fetchWindow) {
		p.send(&messages.Fetch{Index: p.download.Next() + ahead})
	}
}

func (p *participation) onChunk(chunk *messages.Chunk) {
	download := p.download
	if download == nil {
		return
	}
	taken := download.Take(chunk)
	if !taken {
		return
	}
	p.stalledFor = 0
	switch {
	case download.Complete():
		p.download = nil
		p.tasks.Go(func() { p.unpack(download) })
	case chunk.Index == 0:
		p.fetchAhead()
	default:
		p.send(&messages.Fetch{Index: chunk.Index + fetchWindow})
	}
}

// unpack runs in the background, because a large formula takes long and the heartbeats must go on.
func (p *participation) unpack(download *transfer.Download) {
	ctx, stop := memory.Within(p.ctx, p.Memory)
	job, formula, err := download.Unpack(ctx)
	err = cmp.Or(context.Cause(ctx), err)
	stop()
	var config runconfig.Config
	if err == nil {
		config, err = configure(p.ctx, p.Node, job, formula)
	}
	p.post(func() {
		if err != nil {
			p.failure = err
			return
		}
		config.Host.Name, config.Network, config.Tenant = p.host.Name(), p.host.Network(p.run, nil), p.tenant
		if config.Cores > 0 {
			config.SharedCores = p.cores
		}
		p.config = &config
	})
}

// awaitEnd follows cancel. It waits until the workers have stopped, who hand their work back if the master still listens.
func (p *participation) awaitEnd() {
	p.tasks.Wait()
	if p.admitted() {
		p.tenant.Leave()
	}
}
