// Package sim runs the actors in virtual time, with real engines. Time passes by the ticks
// that the engines spend, so a run depends only on its settings and seeds.
//
// Run uses one core, and can lose, repeat and delay messages and kill workers. RunInLockstep
// spreads a faultless simulation over all cores.
package sim

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// Run solves a formula in the given world, as a runconfig.Runner does.
func Run(ctx context.Context, config runconfig.Config, world World, newActors actor.Factory) (*messages.Outcome, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	ctx, budget, stop := memory.Strictly(ctx, config.Memory)
	defer stop()
	return New(&config, world, newActors, budget).Run(ctx)
}

// interruption returns the message that tells the master why ctx has ended.
func interruption(ctx context.Context) messages.Message {
	if full, ok := errors.AsType[memory.TooLargeError](context.Cause(ctx)); ok {
		return &messages.Abort{Reason: full.Error()}
	}
	return &messages.Cancel{}
}

// simulatedActor is an actor with its mailbox.
type simulatedActor struct {
	actor   actor.Actor
	mailbox []messages.Message
	busy    bool // it is handling a message, and an event without a message will mark the end of that
}

// Simulator is a discrete-event simulation of a run. It is also the outbox of whichever actor
// it is running.
type Simulator struct {
	// Intercept, if set, sees each message between actors as it is sent, and may have it lost.
	Intercept func(from, to actor.Address, m messages.Message) (lose bool)

	config    *runconfig.Config
	newActors func(*runconfig.Config) []actor.Placed
	world     World
	random    *rand.Rand
	kills     int

	actors     map[actor.Address]*simulatedActor
	wantRoster []actor.Address

	events eventQueue
	now    time.Duration
	self   actor.Address // the actor that is handling a message
	sent   []event       // what it has sent so far, with times counted from when it is done
}

// New returns a simulator whose actors are about to start. Their engines ask the budget, which
// may be nil, before they grow.
func New(config *runconfig.Config, world World, newActors actor.Factory, budget *memory.Budget) *Simulator {
	s := newEmpty(config, world)
	s.newActors = func(host *runconfig.Config) []actor.Placed { return newActors(host, budget) }
	s.start(s.newActors(config))
	return s
}

func newEmpty(config *runconfig.Config, world World) *Simulator {
	return &Simulator{
		config: config, world: world, random: rand.New(rand.NewPCG(world.Seed, 0)), actors: map[actor.Address]*simulatedActor{},
	}
}

// Kills returns how many workers the simulator has killed.
func (s *Simulator) Kills() int { return s.kills }

// Pending returns the number of events that are scheduled.
func (s *Simulator) Pending() int { return len(s.events.heap) }

// Actor returns the present incarnation of an actor that has started.
func (s *Simulator) Actor(a actor.Address) actor.Actor { return s.actors[a].actor }

func (s *Simulator) start(actors []actor.Placed) {
	for _, p := range actors {
		s.actors[p.Address] = &simulatedActor{actor: p.Actor}
		s.Schedule(s.now, p.Address, &messages.Start{})
		if p.Address.WantsRoster() {
			s.wantRoster = append(s.wantRoster, p.Address)
		}
	}
}

// setRoster starts the actors of hosts that are new. Those of hosts that were removed keep
// running, as they would on a real host that was only cut off from the network.
func (s *Simulator) setRoster(roster *messages.Roster) {
	for _, host := range roster.Hosts {
		if s.actors[actor.Exchange(host.ID)] == nil {
			config := *s.config
			config.Host, config.Workers = host, int(host.Workers)
			s.start(s.newActors(&config))
		}
	}
	for _, a := range s.wantRoster {
		s.Schedule(s.now, a, roster)
	}
}

// Schedule has a message arrive at the given time, whatever the faults of the world.
func (s *Simulator) Schedule(at time.Duration, to actor.Address, m messages.Message) {
	s.events.push(event{at: at, to: to, message: m})
}

// Run handles events until the master sends its outcome. It may be called once.
func (s *Simulator) Run(ctx context.Context) (*messages.Outcome, error) {
	defer s.closeEngines()
	for ended := false; s.Pending() > 0 && (s.world.Deadline == 0 || s.now < s.world.Deadline); {
		if !ended && ctx.Err() != nil {
			ended = true
			s.Schedule(s.now, actor.Master, interruption(ctx))
		}
		e := s.events.pop()
		s.now = e.at
		if e.to != actor.Client {
			s.deliver(e)
			continue
		}
		switch m := e.message.(type) {
		case *messages.Outcome:
			return actor.Conclude(s.config, m)
		case *messages.Roster:
			s.setRoster(m)
		default:
			actor.NotifyClient(s.config, m)
		}
	}
	return nil, errors.New("the simulated run has not ended after " + s.now.String())
}

func (s *Simulator) deliver(e event) {
	a := s.actors[e.to]
	switch {
	case a == nil:
		return
	case e.message == nil:
		a.busy = false
	default:
		a.mailbox = append(a.mailbox, e.message)
	}
	if !a.busy && len(a.mailbox) > 0 {
		s.serve(e.to, a)
	}
}

// serve has an actor handle one message. What it sends leaves when it is done.
func (s *Simulator) serve(self actor.Address, a *simulatedActor) {
	m := a.mailbox[0]
	a.mailbox, a.busy = a.mailbox[1:], true
	s.self, s.sent = self, s.sent[:0]
	done := s.now + s.world.Handling
	if w, ok := a.actor.(actor.Restartable); ok {
		before := w.Totals()
		w = s.supervise(w, m)
		a.actor = w
		done += s.world.cost(before, w.Totals(), s.config)
	} else {
		a.actor.Receive(s, m)
		done += s.world.sharing(m)
	}
	for _, e := range s.sent {
		s.Schedule(done+e.at, e.to, e.message)
		if _, ok := e.message.(*messages.Offer); ok && s.world.InlineExchange {
			// The exchange runs on the worker's core, and its delivery comes before the next slice.
			done += s.world.Handling + s.world.sharing(e.message) + time.Nanosecond
		}
	}
	s.Schedule(done, self, nil)
}

// supervise has a worker handle a message, and returns that worker or its next incarnation.
// As under proto.actor, a panic loses the message and the worker's state, but not its mailbox.
func (s *Simulator) supervise(w actor.Restartable, m messages.Message) (survivor actor.Restartable) {
	defer func() {
		if reason := recover(); reason != nil {
			survivor = w.Restart(fmt.Sprint(reason))
			s.After(0, &messages.Start{})
		}
	}()
	s.maybeKill()
	w.Receive(s, m)
	return w
}

func (s *Simulator) maybeKill() {
	if s.kills >= s.world.MaxKills {
		return
	}
	killed := s.draw(s.world.Kills)
	if killed {
		s.kills++
		panic("killed by the simulator")
	}
}

func (s *Simulator) closeEngines() {
	for _, a := range s.actors {
		if w, ok := a.actor.(actor.Restartable); ok {
			w.Close()
		}
	}
}

// draw returns true with the given probability.
func (s *Simulator) draw(share float64) bool { return share > 0 && s.random.Float64() < share }

// Send implements actor.Outbox.
func (s *Simulator) Send(to actor.Address, m messages.Message) {
	if to == actor.Client {
		s.sent = append(s.sent, event{to: to, message: m})
		return
	}
	if s.Intercept != nil {
		lose := s.Intercept(s.self, to, m)
		if lose {
			return
		}
	}
	repeated := s.draw(s.world.Repeats)
	if repeated {
		s.sent = append(s.sent, event{at: s.transit(to, m), to: to, message: m})
	}
	lost := s.draw(s.world.Loss)
	if !lost {
		s.sent = append(s.sent, event{at: s.transit(to, m), to: to, message: m})
	}
}

func (s *Simulator) transit(to actor.Address, m messages.Message) (delay time.Duration) {
	if !to.SameWorker(s.self) && !s.world.local(s.self, to) {
		delay = s.world.Latency + time.Duration(int64(m.Size())*8*int64(time.Second)/s.world.Bandwidth)
	}
	delayed := s.draw(s.world.Delays)
	if delayed {
		delay += time.Duration(s.random.Float64() * float64(s.world.MaxDelay))
	}
	return delay
}

// After implements actor.Outbox.
func (s *Simulator) After(delay time.Duration, m messages.Message) {
	s.sent = append(s.sent, event{at: delay, to: s.self, message: m})
}

// Now implements actor.Outbox.
func (s *Simulator) Now() time.Duration { return s.now }
