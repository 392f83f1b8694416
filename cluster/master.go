package cluster

import (
	"context"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

const (
	maxHostWorkers = 1024
	maxNameLength  = 300
)

// Master is a host that borrows the pool's nodes for one run.
type Master struct {
	*host
	run     messages.RunID
	session runconfig.Session
	parcel  atomic.Pointer[parcel]
	pack    func()

	roster    atomic.Pointer[messages.Roster]
	published chan struct{}
	guests    map[string]*guest // by address
	givenUp   map[messages.HostID]bool
	saidBusy  bool
	absences  absences
}

// guest is a node that has taken the invitation.
type guest struct {
	host    *messages.Host // nil while it fetches the formula
	silence int            // beats
}

// Listen opens the ports and joins the pool. A call to Close must follow.
func Listen(ctx context.Context, s Settings) (*Master, error) {
	h, err := startHost(&s, masterKind)
	if err != nil {
		return nil, err
	}
	if err := h.membership.joinFirst(ctx); err != nil {
		h.close()
		return nil, err
	}
	return &Master{
		host: h, run: messages.RunID(rand.Uint64()), published: make(chan struct{}, 1),
		guests: map[string]*guest{}, givenUp: map[messages.HostID]bool{},
		absences: absences{h, map[string]*invitee{}},
	}, nil
}

// Close leaves the pool.
func (m *Master) Close() { m.close() }

// Run is actors.Run with the workers of all nodes that are or become free. It may be
// called once. Engine and branchDepth tell the nodes which engine to run.
func (m *Master) Run(ctx context.Context, config runconfig.Config, branchDepth int) (*messages.Outcome, error) {
	config.Host.Address = m.address()
	config.Network = link{m.host, m.run, func(roster *messages.Roster) {
		m.roster.Store(roster)
		signal(m.published)
	}}
	var err error
	if m.session, err = actors.Builtin().NewSession(config); err != nil {
		return nil, err
	}
	m.current.Store(&runSession{m.run, m.session})

	// The nodes must hear from us until the last of them has stopped.
	serving, stop := context.WithCancel(context.WithoutCancel(ctx))
	var helpers sync.WaitGroup
	defer helpers.Wait()
	defer stop()
	m.pack = sync.OnceFunc(func() {
		helpers.Go(func() {
			parcel, err := packParcel(serving, jobOf(&config, branchDepth), config.Formula)
			if err == nil {
				m.parcel.Store(parcel)
				signal(m.published)
			} else if serving.Err() == nil {
				m.log.Warnf("no node can take part, as the formula cannot be packed: %v", err)
			}
		})
	})
	m.membership.helpers.Go(func() { m.membership.keepJoining(serving) })
	helpers.Go(func() { m.serve(serving) })
	return m.session.Run(ctx)
}

func jobOf(c *runconfig.Config, branchDepth int) *messages.Job {
	return &messages.Job{
		Strategy: c.Strategy.Number, Engine: c.Host.Engine, BranchDepth: uint32(branchDepth), Seed: c.Seed, Share: c.Share,
		RandomVictims: c.RandomVictims, ScatterTime: c.ScatterTime, Conflicts: c.Conflicts, Resume: c.Resume,
		Proving: c.Proving, Simplified: c.Simplified, Phase: uint32(c.Polarity),
	}
}

func (m *Master) serve(ctx context.Context) {
	beats := time.NewTicker(beatEvery)
	defer beats.Stop()
	for m.invite(); ; {
		select {
		case <-ctx.Done():
			m.sayGoodbye()
			return
		case <-beats.C:
			m.giveUpSilent()
			m.invite()
			m.absences.beat(ctx)
		case <-m.membership.changed:
			m.invite()
		case <-m.published:
			for address := range m.guests {
				m.update(address)
			}
		case envelope := <-m.inbox:
			if envelope.Run == m.run {
				m.handle(envelope)
			}
		}
	}
}

func (m *Master) invite() {
	for _, address := range m.membership.nodes() {
		if m.guests[address] == nil {
			m.tell(address, m.run, &messages.Invite{})
		}
	}
}

// update tells a guest the latest, and so that the master lives.
func (m *Master) update(address string) {
	if roster := m.roster.Load(); roster != nil && m.guests[address].host != nil {
		m.tell(address, m.run, roster)
	} else {
		m.tell(address, m.run, &messages.Invite{})
	}
}

func (m *Master) handle(envelope *messages.Envelope) {
	from := envelope.From
	m.absences.heard(from)
	switch message := envelope.Body.GetValue().(type) {
	case *messages.Busy:
		if !m.saidBusy {
			m.log.Warnf("the pool is busy with the run of the master at %.60q; waiting for its nodes", message.Master)
		}
		m.saidBusy = true
	case *messages.Preparing:
		m.hearNewcomer(from)
	case *messages.Fetch:
		m.hearNewcomer(from)
		if parcel := m.parcel.Load(); parcel != nil {
			if chunk := parcel.chunk(message.Index); chunk != nil {
				m.tell(from, m.run, chunk)
			}
		}
	case *messages.Hello:
		m.onHello(from, message.Host)
	case *messages.Goodbye:
		m.onGoodbye(from, message.Reason)
	}
}

func (m *Master) onGoodbye(from, reason string) {
	if reason != "" {
		m.absences.explain(from, reason)
	}
	if m.guests[from] != nil {
		m.log.WithField("node", from).Info("a node has left")
		m.giveUp(from)
	}
	m.tell(from, m.run, &messages.Goodbye{Echo: true})
}

func (m *Master) hearNewcomer(address string) {
	if g := m.guests[address]; g != nil && g.host != nil {
		m.giveUp(address) // This is a new process at its address.
	}
	m.hear(address)
	m.pack()
}

func (m *Master) hear(address string) *guest {
	if m.guests[address] == nil {
		m.guests[address] = &guest{}
	}
	m.guests[address].silence = 0
	return m.guests[address]
}

func (m *Master) onHello(from string, host messages.Host) {
	if host.ID == 0 || host.Workers == 0 || host.Workers > maxHostWorkers || len(host.Name)+len(host.Engine) > maxNameLength {
		m.absences.explain(from, "the number of its workers, or the length of its name, is out of range")
		return
	}
	if m.givenUp[host.ID] {
		m.tell(from, m.run, m.roster.Load()) // It will find itself missing, and come again.
		return
	}
	if g := m.guests[from]; g != nil && g.host != nil && g.host.ID != host.ID {
		m.giveUp(from)
	}
	if g := m.hear(from); g.host == nil {
		host.Address, g.host = from, &host
		m.log.WithField("node", from).WithField("workers", host.Workers).Info("a node has joined")
		m.session.AddHost(host)
	}
}

func (m *Master) giveUpSilent() {
	for address, g := range m.guests {
		if g.silence++; g.silence <= nodePatience {
			m.update(address)
			continue
		}
		if g.host != nil {
			m.log.WithField("node", address).Warn("a node is lost; its work goes out again")
		} else {
			m.absences.explain(address, "it fell silent while it fetched the formula")
		}
		m.giveUp(address)
		m.membership.missed(address)
	}
}

func (m *Master) giveUp(address string) {
	if host := m.guests[address].host; host != nil {
		m.givenUp[host.ID] = true
		m.session.RemoveHost(host.ID)
	}
	delete(m.guests, address)
}

// sayGoodbye frees the nodes at once. One that misses it finds out by the silence.
func (m *Master) sayGoodbye() {
	for _, address := range m.membership.nodes() {
		if m.guests[address] == nil {
			m.tell(address, m.run, &messages.Goodbye{}) // It may have just taken an invitation.
		}
	}
	for address := range m.guests {
		m.tell(address, m.run, &messages.Goodbye{})
	}
	for deadline := time.After(farewellWithin); len(m.guests) > 0; {
		select {
		case envelope := <-m.inbox:
			if envelope.Body.Goodbye != nil {
				delete(m.guests, envelope.From)
			}
		case <-deadline:
			return
		}
	}
}
