package actors

import (
	"container/heap"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/messages"
)

// World is the machines and the network of a simulated run. Each actor has a core
// of its own. The same World and Config always give the same run.
type World struct {
	Seed uint64
	// A message takes Latency, plus its size at Bandwidth, and then Handling of its
	// receiver's time. Only Handling applies between a worker and itself or its thief.
	Latency   time.Duration
	Bandwidth int64 // bits a second
	Handling  time.Duration
	// Tick is what an engine's tick takes.
	Tick time.Duration

	// The shares of the messages that are lost, sent twice, and held back for up to MaxDelay.
	Loss, Repeats, Delays float64
	MaxDelay              time.Duration
	// Each message to a worker kills it with the chance Kills, until MaxKills have died.
	Kills    float64
	MaxKills int

	// Deadline, unless it is 0, is when a run that has not ended counts as hung.
	Deadline time.Duration
}

// TickTime is about what an engine's tick takes.
const TickTime = 10 * time.Nanosecond

// Cluster returns a faultless World like a rack of servers.
func Cluster() World {
	return World{Latency: 200 * time.Microsecond, Bandwidth: 1e9, Handling: 5 * time.Microsecond, Tick: TickTime}
}

// Simulate is Run in virtual time, with the same actors and real engines, on one core.
func Simulate(ctx context.Context, config Config, world World) (*messages.Outcome, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	ctx, budget, stop := memory.Strictly(ctx, config.Memory)
	config.budget = budget
	defer stop()
	return newSimulator(&config, world).run(ctx)
}

// interruption returns what tells the master why ctx has ended.
func interruption(ctx context.Context) messages.Message {
	if full, ok := errors.AsType[memory.TooLargeError](context.Cause(ctx)); ok {
		return &messages.Abort{Reason: full.Error()}
	}
	return &messages.Cancel{}
}

type letter struct {
	at      time.Duration
	order   uint64 // breaks ties
	to      address
	message messages.Message
}

// post is a heap of letters, earliest first.
type post []letter

func (p post) Len() int      { return len(p) }
func (p post) Swap(i, j int) { p[i], p[j] = p[j], p[i] }
func (p post) Less(i, j int) bool {
	return p[i].at < p[j].at || p[i].at == p[j].at && p[i].order < p[j].order
}
func (p *post) Push(l any) { *p = append(*p, l.(letter)) }
func (p *post) Pop() any {
	last := (*p)[len(*p)-1]
	*p = (*p)[:len(*p)-1]
	return last
}

// station is an actor with its mailbox.
type station struct {
	receiver receiver
	mailbox  []messages.Message
	busy     bool // a letter without a message will tell when it is done
}

// simulator is the outbox of whichever actor it is running.
type simulator struct {
	config   *Config
	world    World
	random   *rand.Rand
	stations map[address]*station
	hearers  []address
	post     post
	posted   uint64
	now      time.Duration
	self     address
	sent     []letter // by the present call, with times from its end
	kills    int

	// intercept, if set, sees each message that is sent, and may have it lost.
	intercept func(from, to address, m messages.Message) (lose bool)
}

func newSimulator(config *Config, world World) *simulator {
	return newSimulatorOf(config.cast(), config, world)
}

func newSimulatorOf(cast []placed, config *Config, world World) *simulator {
	s := &simulator{config: config, world: world, random: rand.New(rand.NewPCG(world.Seed, 0)), stations: map[address]*station{}}
	s.start(cast)
	return s
}

func (s *simulator) start(cast []placed) {
	for _, p := range cast {
		s.stations[p.address] = &station{receiver: p.receiver}
		s.schedule(s.now, p.address, &messages.Start{})
		if hears(p.address) {
			s.hearers = append(s.hearers, p.address)
		}
	}
}

// setRoster starts the hosts that are new. Those that are gone run on, as a host
// does that was only cut off.
func (s *simulator) setRoster(roster *messages.Roster) {
	for _, host := range roster.Hosts {
		if s.stations[exchangeOf(host.ID)] == nil {
			config := *s.config
			config.Host, config.Workers = host, int(host.Workers)
			s.start(config.cast())
		}
	}
	for _, a := range s.hearers {
		s.schedule(s.now, a, roster)
	}
}

func (s *simulator) schedule(at time.Duration, to address, m messages.Message) {
	s.posted++
	heap.Push(&s.post, letter{at, s.posted, to, m})
}

func (s *simulator) run(ctx context.Context) (*messages.Outcome, error) {
	defer s.closeEngines()
	for ended := false; len(s.post) > 0 && (s.world.Deadline == 0 || s.now < s.world.Deadline); {
		if !ended && ctx.Err() != nil {
			ended = true
			s.schedule(s.now, toMaster, interruption(ctx))
		}
		l := heap.Pop(&s.post).(letter)
		if s.now = l.at; l.to != toClient {
			s.deliver(l)
			continue
		}
		switch m := l.message.(type) {
		case *messages.Outcome:
			return s.config.conclude(m)
		case *messages.Roster:
			s.setRoster(m)
		default:
			s.config.hear(m)
		}
	}
	return nil, errors.New("the simulated run has not ended after " + s.now.String())
}

func (s *simulator) deliver(l letter) {
	st := s.stations[l.to]
	switch {
	case st == nil:
		return
	case l.message == nil:
		st.busy = false
	default:
		st.mailbox = append(st.mailbox, l.message)
	}
	if !st.busy && len(st.mailbox) > 0 {
		s.serve(l.to, st)
	}
}

// serve has an actor handle one message. What it sends leaves when it is done.
func (s *simulator) serve(self address, st *station) {
	m := st.mailbox[0]
	s.self, s.sent, st.mailbox, st.busy = self, s.sent[:0], st.mailbox[1:], true
	done := s.now + s.world.Handling
	if w, ok := st.receiver.(*worker); ok {
		before := w.totals().Ticks
		w = s.supervise(w, m)
		st.receiver, done = w, done+time.Duration(w.totals().Ticks-before)*s.world.Tick
	} else {
		st.receiver.Receive(s, m)
	}
	for _, l := range s.sent {
		s.schedule(done+l.at, l.to, l.message)
	}
	s.schedule(done, self, nil)
}

// supervise does as proto.actor does: a panic loses the message and the state, but
// not the mailbox. It returns the worker, or its successor.
func (s *simulator) supervise(w *worker, m messages.Message) (survivor *worker) {
	defer func() {
		if reason := recover(); reason != nil {
			survivor = w.successor(fmt.Sprint(reason))
			s.After(0, &messages.Start{})
		}
	}()
	if s.kills < s.world.MaxKills && s.chance(s.world.Kills) {
		s.kills++
		panic("killed by the simulator")
	}
	w.Receive(s, m)
	return w
}

func (s *simulator) closeEngines() {
	for _, st := range s.stations {
		if w, ok := st.receiver.(*worker); ok {
			w.closeEngine()
		}
	}
}

func (s *simulator) chance(share float64) bool { return share > 0 && s.random.Float64() < share }

func (s *simulator) Send(to address, m messages.Message) {
	if to == toClient {
		s.sent = append(s.sent, letter{to: to, message: m})
		return
	}
	if s.intercept != nil && s.intercept(s.self, to, m) {
		return
	}
	if s.chance(s.world.Repeats) {
		s.sent = append(s.sent, letter{at: s.transit(to, m), to: to, message: m})
	}
	if !s.chance(s.world.Loss) {
		s.sent = append(s.sent, letter{at: s.transit(to, m), to: to, message: m})
	}
}

func (s *simulator) transit(to address, m messages.Message) (delay time.Duration) {
	if !to.beside(s.self) {
		delay = s.world.Latency + time.Duration(int64(m.Size())*8*int64(time.Second)/s.world.Bandwidth)
	}
	if s.chance(s.world.Delays) {
		delay += time.Duration(s.random.Float64() * float64(s.world.MaxDelay))
	}
	return delay
}

func (s *simulator) After(delay time.Duration, m messages.Message) {
	s.sent = append(s.sent, letter{at: delay, to: s.self, message: m})
}

func (s *simulator) Now() time.Duration { return s.now }
