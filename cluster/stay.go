package cluster

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// stay is a node's part in one run. It fetches the formula, offers its workers, and
// runs them once it is on the roster. If the master has given it up meanwhile, it
// offers new workers, and keeps the formula.
type stay struct {
	node    *node
	master  string
	run     messages.RunID
	silence int // beats

	download *download // nil once it is complete
	stalled  int       // beats since it last advanced
	config   *runconfig.Config
	unseated int // beats since the offer
	roster   messages.Serial
	seat     *seat

	ctx     context.Context
	cancel  context.CancelFunc
	helpers sync.WaitGroup
	// events are what helpers want done on the node's goroutine. An error ends the stay.
	events chan func() error
}

// seat is the workers at work.
type seat struct {
	session runconfig.Session
	cancel  context.CancelFunc
	done    chan struct{}
}

func newStay(n *node, master string, run messages.RunID) *stay {
	s := &stay{node: n, master: master, run: run, download: &download{}, events: make(chan func() error)}
	s.ctx, s.cancel = context.WithCancel(context.Background())
	s.tell(&messages.Fetch{})
	return s
}

func (s *stay) tell(m messages.Message) { s.node.tell(s.master, s.run, m) }

func (s *stay) post(event func() error) {
	select {
	case s.events <- event:
	case <-s.ctx.Done():
	}
}

func (s *stay) handle(envelope *messages.Envelope) {
	switch m := envelope.Body.GetValue().(type) {
	case *messages.Invite:
		if s.download != nil && s.download.next() == 0 {
			s.tell(&messages.Fetch{}) // The parcel may be ready now.
		}
	case *messages.Chunk:
		s.onChunk(m)
	case *messages.Roster:
		s.onRoster(m)
	}
}

func (s *stay) beat() {
	switch {
	case s.config == nil:
		s.tell(&messages.Preparing{})
		if s.stalled++; s.download != nil && s.stalled%refetchAfter == 0 {
			s.fetch()
		}
		if s.download != nil && s.stalled == inviteePatience && s.silence < suspicion {
			s.node.membership.diagnose(s.ctx, s.master, s.warnOfMaster)
		}
	case s.seat == nil && s.unseated > nodePatience:
		s.offer()
	default:
		s.unseated++
		s.hello()
	}
}

// warnOfMaster concerns a master that is heard from and sends no formula. It may only be packing it.
func (s *stay) warnOfMaster(handshake error) {
	if handshake != nil {
		s.node.log.WithField("master", s.master).Warnf("cannot answer the master: %v; check its --advertise and the firewall", handshake)
	}
}

func (s *stay) fetch() {
	for ahead := range uint32(window) {
		s.tell(&messages.Fetch{Index: s.download.next() + ahead})
	}
}

func (s *stay) onChunk(chunk *messages.Chunk) {
	d := s.download
	if d == nil || !d.take(chunk) {
		return
	}
	if s.stalled = 0; !d.complete() {
		if chunk.Index == 0 {
			s.fetch()
		} else {
			s.tell(&messages.Fetch{Index: chunk.Index + window})
		}
		return
	}
	s.download = nil
	s.helpers.Go(func() {
		ctx, stop := memory.Within(s.ctx, s.node.memory)
		job, formula, err := d.unpack(ctx)
		err = cmp.Or(context.Cause(ctx), err)
		stop()
		s.post(func() error {
			if err != nil {
				return err
			}
			config, err := s.node.equip(job, formula)
			if err == nil {
				config.Host.Name, config.Network = s.node.name(), link{host: s.node.host, run: s.run}
				s.config = &config
				s.offer()
			}
			return err
		})
	})
}

// offer takes a new identity.
func (s *stay) offer() {
	s.config.Host.ID, s.unseated = messages.HostID(rand.Uint64()|1), 0
	s.hello()
}

func (s *stay) hello() {
	host := s.config.Host
	host.Workers = messages.WorkerID(s.config.Workers)
	s.tell(&messages.Hello{Host: host})
}

func (s *stay) onRoster(roster *messages.Roster) {
	if s.config == nil || roster.Serial <= s.roster {
		return
	}
	s.roster = roster.Serial
	i := slices.IndexFunc(roster.Hosts, func(h messages.Host) bool { return h.ID == s.config.Host.ID })
	switch {
	case i >= 0 && s.seat == nil:
		s.sit(roster, roster.Hosts[i].First)
	case i >= 0:
		s.seat.session.SetRoster(roster)
	case s.seat != nil:
		s.node.log.WithField("master", s.master).Warn("the master had given this node up; joining again")
		s.rise()
		s.offer()
	}
}

func (s *stay) sit(roster *messages.Roster, first messages.WorkerID) {
	config := *s.config
	config.Host.First = first
	session, err := actors.Builtin().NewSession(config)
	if err != nil {
		s.helpers.Go(func() { s.post(func() error { return err }) })
		return
	}
	session.SetRoster(roster)
	s.node.current.Store(&runSession{s.run, session})
	ctx, cancel := context.WithCancel(s.ctx)
	done := make(chan struct{})
	s.seat = &seat{session, cancel, done}
	s.node.log.WithField("master", s.master).WithField("workers", config.Workers).Info("working")
	s.helpers.Go(func() {
		_, err := session.Run(ctx)
		close(done)
		if err != nil {
			s.post(func() error { return err })
		}
	})
}

// rise stops the workers, which hand their work back if the master still listens.
func (s *stay) rise() {
	if s.seat != nil {
		s.seat.cancel()
		<-s.seat.done
		s.seat = nil
		s.node.current.Store(nil)
	}
}

func (s *stay) end() {
	s.rise()
	s.cancel()
	s.helpers.Wait()
}
