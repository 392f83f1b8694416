package node

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/cluster/internal/host"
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

// participation is a node's part in one run. It downloads the formula, offers its workers to the
// master, and starts them once the master's roster lists this host. If the master evicts the node
// by mistake, it keeps the formula and offers new workers.
type participation struct {
	host      *host.Host
	resources runconfig.Node
	master    string // its address
	run       messages.RunID
	silence   host.Heartbeats // since the last message from the master

	download   *transfer.Download // nil once it is complete
	stalledFor host.Heartbeats    // since the download last advanced
	config     *runconfig.Config  // nil until the download is unpacked
	offeredFor host.Heartbeats    // since the latest offer of workers
	roster     messages.Serial    // that of the latest roster
	workers    *runningWorkers    // nil while the roster does not list this host

	ctx        context.Context
	cancel     context.CancelFunc
	background sync.WaitGroup
	// events are functions that background goroutines want run in the node's event loop, which
	// alone may change the fields above. If one returns an error, the node leaves the run.
	events chan func() error
}

// runningWorkers are this host's actors while they run.
type runningWorkers struct {
	session runconfig.Session
	cancel  context.CancelFunc
	done    chan struct{}
}

// participate accepts an invitation, by asking for the first chunk of the formula.
func participate(h *host.Host, resources runconfig.Node, master string, run messages.RunID) *participation {
	p := &participation{
		host: h, resources: resources, master: master, run: run,
		download: &transfer.Download{}, events: make(chan func() error),
	}
	p.ctx, p.cancel = context.WithCancel(context.Background())
	p.send(&messages.Fetch{})
	return p
}

func (p *participation) send(m messages.Message) { p.host.Send(p.master, p.run, m) }

// post hands an event to the node's event loop. Only background goroutines may call it.
func (p *participation) post(event func() error) {
	select {
	case p.events <- event:
	case <-p.ctx.Done():
	}
}

func (p *participation) handle(envelope *messages.Envelope) {
	switch m := envelope.Body.GetValue().(type) {
	case *messages.Invite:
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
	switch {
	case p.config == nil:
		p.send(&messages.Preparing{})
		p.stalledFor++
		if p.download != nil && p.stalledFor%refetchAfter == 0 {
			p.fetchAhead()
		}
		if p.download != nil && p.stalledFor == host.DiagnoseAfter && p.silence < suspectAfter {
			p.host.Members.Diagnose(p.ctx, p.master, p.warnIfUnreachable)
		}
	case p.workers == nil && p.offeredFor > host.NodeTimeout:
		p.offerWorkers()
	default:
		p.offeredFor++
		p.sendHello()
	}
}

// warnIfUnreachable gets the result of a handshake with a master whose heartbeats arrive, but which
// sends no formula. If the handshake works, the master is probably still packing it.
func (p *participation) warnIfUnreachable(handshake error) {
	if handshake != nil {
		p.host.Log.WithField("master", p.master).Warnf("cannot answer the master: %v; check its --advertise and the firewall", handshake)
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
		p.background.Go(func() { p.unpack(download) })
	case chunk.Index == 0:
		p.fetchAhead()
	default:
		p.send(&messages.Fetch{Index: chunk.Index + fetchWindow})
	}
}

// unpack runs in the background, because a large formula takes long and the heartbeats must go on.
func (p *participation) unpack(download *transfer.Download) {
	ctx, stop := memory.Within(p.ctx, p.resources.Memory)
	job, formula, err := download.Unpack(ctx)
	err = cmp.Or(context.Cause(ctx), err)
	stop()
	var config runconfig.Config
	if err == nil {
		config, err = configure(p.ctx, p.resources, job, formula)
	}
	p.post(func() error {
		if err != nil {
			return err
		}
		config.Host.Name, config.Network = p.host.Name(), p.host.Network(p.run, nil)
		p.config = &config
		p.offerWorkers()
		return nil
	})
}

// offerWorkers offers them under a new ID, because the master never takes back one that it has evicted.
func (p *participation) offerWorkers() {
	p.config.Host.ID = messages.HostID(rand.Uint64() | 1) // The ID 0 is the master's.
	p.offeredFor = 0
	p.sendHello()
}

func (p *participation) sendHello() {
	p.send(&messages.Hello{Host: p.config.ThisHost(), Roster: p.roster})
}

func (p *participation) onRoster(roster *messages.Roster) {
	if p.config == nil || roster.Serial <= p.roster {
		return
	}
	p.roster = roster.Serial
	i := slices.IndexFunc(roster.Hosts, func(h messages.Host) bool { return h.ID == p.config.Host.ID })
	switch {
	case i >= 0 && p.workers == nil:
		p.startWorkers(roster, roster.Hosts[i].First)
	case i >= 0:
		p.workers.session.SetRoster(roster)
	case p.workers != nil:
		p.host.Log.WithField("master", p.master).Warn("the master had given this node up; joining again")
		p.stopWorkers()
		p.offerWorkers()
	}
}

// startWorkers starts this host's actors. The master has numbered its workers from first.
func (p *participation) startWorkers(roster *messages.Roster, first messages.WorkerID) {
	config := *p.config
	config.Host.First = first
	session, err := actors.Builtin().NewSession(config)
	if err != nil {
		p.background.Go(func() { p.post(func() error { return err }) })
		return
	}
	session.SetRoster(roster)
	p.host.Attach(p.run, session)
	ctx, cancel := context.WithCancel(p.ctx)
	done := make(chan struct{})
	p.workers = &runningWorkers{session, cancel, done}
	p.host.Log.WithField("master", p.master).WithField("workers", config.Workers).Info("working")
	p.background.Go(func() {
		_, err := session.Run(ctx)
		close(done)
		if err != nil {
			p.post(func() error { return err })
		}
	})
}

// stopWorkers waits until the workers have stopped. They hand their work back if the master still listens.
func (p *participation) stopWorkers() {
	if p.workers != nil {
		p.workers.cancel()
		<-p.workers.done
		p.workers = nil
		p.host.Detach()
	}
}

// end stops the workers and all background goroutines.
func (p *participation) end() {
	p.stopWorkers()
	p.cancel()
	p.background.Wait()
}
