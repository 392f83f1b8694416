package live

import (
	"cmp"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	protoactor "github.com/asynkron/protoactor-go/actor"
	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/host/logging"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// throughput is how many messages an actor handles before it yields its thread.
const throughput = 300

// system runs this host's actors of one run on proto.actor.
type system struct {
	actors  *protoactor.ActorSystem
	log     *logrus.Logger
	started time.Time
	network runconfig.Network
	roster  atomic.Pointer[messages.Roster]

	processes map[actor.Address]*process // complete before any actor starts
	// cores is a semaphore that a worker holds during a slice. If there are more workers than
	// cores, the extra ones sleep, and so do not keep timers and the other actors from running.
	cores chan struct{}
	// The client's mailbox. Progress, choices and checkpoints that it has no time for are dropped.
	progress    chan *messages.Progress
	choices     chan *messages.Choice
	checkpoints chan *messages.Checkpoint
	handedBack  chan *messages.Stopped // only wakes the client, which then asks the processes
	outcome     chan *messages.Outcome
	outOfMemory chan outOfMemory

	closed atomic.Bool
	busy   sync.WaitGroup // running mailboxes and armed timers
	mutex  sync.Mutex     // guards timers
	timers map[*time.Timer]struct{}
}

// newSystem spawns the actors, which wait for Start.
func newSystem(config *runconfig.Config, actors []actor.Placed) *system {
	s := &system{
		actors: protoactor.NewActorSystem(
			protoactor.WithLoggerFactory(func(*protoactor.ActorSystem) *slog.Logger { return logging.ForProtoActor(config.Log) }),
			// A dead letter starts a goroutine that lives this long.
			protoactor.WithDeadLetterThrottleInterval(time.Millisecond),
		),
		log:         config.Log,
		started:     time.Now(),
		progress:    make(chan *messages.Progress, 1),
		choices:     make(chan *messages.Choice, 16),
		network:     config.Network,
		checkpoints: make(chan *messages.Checkpoint, 1),
		handedBack:  make(chan *messages.Stopped, 1),
		outcome:     make(chan *messages.Outcome, 1),
		outOfMemory: make(chan outOfMemory, config.Workers),
		processes:   map[actor.Address]*process{},
		cores:       make(chan struct{}, cmp.Or(config.Cores, config.Workers)),
		timers:      map[*time.Timer]struct{}{},
	}
	if config.SharedCores != nil {
		s.cores = config.SharedCores
	}
	// Workers are always restarted: it is the master that retires them.
	restart := protoactor.NewRestartingStrategy()
	endRun := protoactor.NewOneForOneStrategy(0, 0, s.endRun)
	for _, p := range actors {
		switch p.Address.Role {
		case actor.RoleWorker:
			s.spawn(p, restart, s)
		case actor.RoleExchange:
			// The exchange runs on the goroutine of whichever sender finds it idle, because
			// waking a thread for each offer would cost more than handling the offer.
			s.spawn(p, endRun, protoactor.NewSynchronizedDispatcher(throughput))
		default:
			s.spawn(p, endRun, s)
		}
	}
	return s
}

func (s *system) spawn(a actor.Placed, supervisor protoactor.SupervisorStrategy, dispatcher protoactor.Dispatcher) {
	p := &process{system: s, self: a.Address, receiver: a.Actor}
	props := protoactor.PropsFromFunc(p.receive, protoactor.WithGuardian(supervisor), protoactor.WithDispatcher(dispatcher))
	s.processes[a.Address] = p
	p.pid = s.actors.Root.SpawnPrefix(props, a.Address.String())
}

// endRun supervises every actor but the workers. Those actors run no engine, so a panic in
// one of them is a bug that a restart would not cure.
func (s *system) endRun(reason any) protoactor.Directive {
	s.send(actor.Client, &messages.Outcome{Error: fmt.Sprint("internal error: ", reason)})
	return protoactor.StopDirective
}

// Schedule implements protoactor.Dispatcher, with goroutines that shutDown can wait for.
func (s *system) Schedule(mailbox func()) { s.busy.Go(mailbox) }

// Throughput implements protoactor.Dispatcher.
func (s *system) Throughput() int { return throughput }

func (s *system) send(to actor.Address, m messages.Message) {
	if stopped, ok := m.(*messages.Stopped); ok && stopped.Dismissed {
		defer s.noteHandedBack(stopped)
	}
	switch {
	case to == actor.Client:
		s.tellClient(m)
	case s.processes[to] != nil:
		s.sendLocally(to, m)
	default:
		s.sendRemotely(to, m)
	}
}

func (s *system) noteHandedBack(last *messages.Stopped) {
	if p := s.processes[actor.Worker(last.Report.From.Worker)]; p != nil {
		p.handedBack.Store(true)
		sendIfRoom(s.handedBack, last)
	}
}

// handingBack reports whether a dismissed worker has yet to send its last report.
func (s *system) handingBack() bool {
	for _, p := range s.processes {
		if p.dismissed.Load() && !p.handedBack.Load() {
			return true
		}
	}
	return false
}

// sendLocally drops a message for an actor that is not on this host.
func (s *system) sendLocally(to actor.Address, m messages.Message) {
	p := s.processes[to]
	if p == nil {
		return
	}
	switch m.(type) {
	case *messages.Stop:
		p.stopping.Store(true)
	case *messages.Dismiss:
		p.stopping.Store(true)
		p.dismissed.Store(true)
	}
	s.actors.Root.Send(p.pid, m)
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

func (s *system) sendAfter(delay time.Duration, to actor.Address, m messages.Message) {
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
		disarmed := timer.Stop()
		if disarmed {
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
