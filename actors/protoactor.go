package actors

import (
	"cmp"
	"fmt"
	"log/slog"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/host/logging"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/messages"
)

// throughput is how many messages an actor handles before it yields its thread.
const throughput = 300

// system runs this host's actors of one run on proto.actor.
type system struct {
	actors  *actor.ActorSystem
	log     *logrus.Logger
	started time.Time
	network Network
	roster  atomic.Pointer[messages.Roster]

	processes map[address]*process // complete before any actor starts
	// A worker holds one of these during a slice. Workers beyond the cores thus
	// sleep in turn, and do not keep timers and the other actors from running.
	cores chan struct{}
	// The client's mailbox. Progress, choices and checkpoints that it has no time for are dropped.
	progress    chan *messages.Progress
	choices     chan *messages.Choice
	checkpoints chan *messages.Checkpoint
	dismissed   chan *messages.Stopped
	outcome     chan *messages.Outcome
	starved     chan starvation

	closed atomic.Bool
	busy   sync.WaitGroup // running mailboxes and armed timers
	mutex  sync.Mutex     // guards timers
	timers map[*time.Timer]struct{}
}

// newSystem spawns the actors, which wait for Start.
func newSystem(config *Config, cast []placed) *system {
	s := &system{
		actors: actor.NewActorSystem(
			actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return logging.ForProtoActor(config.Log) }),
			// A dead letter starts a goroutine that lives this long.
			actor.WithDeadLetterThrottleInterval(time.Millisecond),
		),
		log:         config.Log,
		started:     time.Now(),
		progress:    make(chan *messages.Progress, 1),
		choices:     make(chan *messages.Choice, 16),
		network:     config.Network,
		checkpoints: make(chan *messages.Checkpoint, 1),
		dismissed:   make(chan *messages.Stopped, config.Workers),
		outcome:     make(chan *messages.Outcome, 1),
		starved:     make(chan starvation, config.Workers),
		processes:   map[address]*process{},
		cores:       make(chan struct{}, cmp.Or(config.Cores, config.Workers)),
		timers:      map[*time.Timer]struct{}{},
	}
	// Workers are always restarted: it is the master that retires them.
	restart := actor.NewRestartingStrategy()
	endRun := actor.NewOneForOneStrategy(0, 0, s.endRun)
	for _, p := range cast {
		switch p.address.role {
		case roleWorker:
			s.spawn(p, restart, s)
		case roleExchange:
			// The exchange borrows the goroutine of whoever finds it idle. Waking a thread
			// for each offer would cost more than handling it.
			s.spawn(p, endRun, actor.NewSynchronizedDispatcher(throughput))
		default:
			s.spawn(p, endRun, s)
		}
	}
	return s
}

func (s *system) spawn(a placed, supervisor actor.SupervisorStrategy, dispatcher actor.Dispatcher) {
	p := &process{system: s, self: a.address, receiver: a.receiver}
	props := actor.PropsFromFunc(p.receive, actor.WithGuardian(supervisor), actor.WithDispatcher(dispatcher))
	s.processes[a.address] = p
	p.pid = s.actors.Root.SpawnPrefix(props, a.address.String())
}

// endRun supervises all but the workers, whose faults are no engine's.
func (s *system) endRun(reason any) actor.Directive {
	s.send(toClient, &messages.Outcome{Error: fmt.Sprint("internal error: ", reason)})
	return actor.StopDirective
}

// Schedule implements actor.Dispatcher, with goroutines that shutDown can wait for.
func (s *system) Schedule(mailbox func()) { s.busy.Go(mailbox) }

// Throughput implements actor.Dispatcher.
func (s *system) Throughput() int { return throughput }

func (s *system) send(to address, m messages.Message) {
	if stopped, ok := m.(*messages.Stopped); ok && stopped.Dismissed {
		defer sendIfRoom(s.dismissed, stopped)
	}
	switch {
	case to == toClient:
		s.tellClient(m)
	case !s.sendLocally(to, m):
		s.sendAbroad(to, m)
	}
}

func (s *system) sendLocally(to address, m messages.Message) bool {
	p := s.processes[to]
	if p == nil {
		return false
	}
	switch m.(type) {
	case *messages.Stop, *messages.Dismiss:
		p.stopping.Store(true)
	}
	s.actors.Root.Send(p.pid, m)
	return true
}

func (s *system) tellClient(m messages.Message) {
	switch m := m.(type) {
	case *messages.Progress:
		sendIfRoom(s.progress, m)
	case *messages.Choice:
		sendIfRoom(s.choices, m)
	case *messages.Checkpoint:
		sendIfRoom(s.checkpoints, m)
	case *messages.Outcome:
		sendIfRoom(s.outcome, m)
	case *messages.Roster:
		s.setRoster(m)
		s.network.Publish(m)
	}
}

func sendIfRoom[M messages.Message](mailbox chan<- M, m M) {
	select {
	case mailbox <- m:
	default:
	}
}

func (s *system) sendAfter(delay time.Duration, to address, m messages.Message) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.closed.Load() {
		return
	}
	s.busy.Add(1)
	var timer *time.Timer
	timer = time.AfterFunc(delay, func() {
		defer s.busy.Done()
		s.mutex.Lock()
		delete(s.timers, timer)
		s.mutex.Unlock()
		s.send(to, m)
	})
	s.timers[timer] = struct{}{}
}

// shutDown lets the mailboxes run dry before it stops the actors, because
// proto.actor revives a stopped actor whose restart was still under way.
func (s *system) shutDown() {
	s.mutex.Lock()
	s.closed.Store(true)
	for timer := range s.timers {
		if timer.Stop() {
			s.busy.Done()
		}
	}
	s.mutex.Unlock()
	s.busy.Wait()
	for _, p := range s.processes {
		s.actors.Root.Stop(p.pid)
	}
	s.busy.Wait()
	s.actors.Shutdown()
}

// process joins one actor to proto.actor, and is its outbox.
type process struct {
	system    *system
	self      address
	pid       *actor.PID
	stopping  atomic.Bool // a Stop is in the mailbox
	receiver  receiver
	now       time.Duration
	failure   string
	starvedBy *memory.TooLargeError // if that was the failure
}

func (p *process) receive(c actor.Context) {
	switch m := c.Message().(type) {
	case *actor.Restarting:
		if w, ok := p.receiver.(*worker); ok {
			p.receiver = w.successor(p.failure)
			p.restart()
		}
	case *actor.Stopping:
		if w, ok := p.receiver.(*worker); ok {
			w.closeEngine()
		}
	case *messages.Slice:
		p.system.cores <- struct{}{}
		defer func() { <-p.system.cores }()
		if !p.stopping.Load() {
			p.deliver(m)
		}
	case messages.Message:
		p.deliver(m)
	}
}

// restart leaves it to the guard whether a worker that was short of memory tries again.
func (p *process) restart() {
	if p.starvedBy == nil {
		p.After(0, &messages.Start{})
	} else {
		p.system.starved <- starvation{p.self.worker, *p.starvedBy} // It has room for each worker.
	}
}

func (p *process) deliver(m messages.Message) {
	if !p.system.closed.Load() {
		defer p.recordFailure()
		p.now = time.Since(p.system.started)
		p.receiver.Receive(p, m)
	}
}

// recordFailure keeps what proto.actor would lose of a panic, and passes it on
// to the supervisor.
func (p *process) recordFailure() {
	reason := recover()
	if reason == nil {
		return
	}
	p.failure, p.starvedBy = fmt.Sprint(reason), nil
	if cause, ok := reason.(memory.TooLargeError); ok {
		p.starvedBy = &cause
	}
	stack := debug.Stack()
	// An engine that runs as a coroutine brings the stack of its own goroutine.
	if inner, ok := reason.(interface{ Stack() []byte }); ok {
		stack = inner.Stack()
	}
	p.system.log.WithFields(logrus.Fields{"actor": p.self.String(), "cause": p.failure, "stack": string(stack)}).
		Debug("an actor panicked")
	panic(fmt.Sprintf("the %v failed: %s", p.self, p.failure))
}

func (p *process) Send(to address, m messages.Message) { p.system.send(to, m) }

func (p *process) After(delay time.Duration, m messages.Message) {
	if delay == 0 {
		p.system.send(p.self, m)
	} else {
		p.system.sendAfter(delay, p.self, m)
	}
}

func (p *process) Now() time.Duration { return p.now }
