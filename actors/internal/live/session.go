// Package live runs one host's actors in real time, on proto.actor. It restarts workers that
// fail, carries messages to and from other hosts, and keeps the host within its memory.
package live

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// handOverTimeout is how long a node that leaves waits for its workers to hand their work back.
// They may have to run on until they can take a snapshot.
const handOverTimeout = 3 * time.Second

// session is this host's part in a run. Its Run is the client of the actors.
type session struct {
	config *runconfig.Config
	budget *memory.Budget
	actors []actor.Placed
	system *system
	// kept is how many workers a node wants to keep, and shrunk signals a change.
	kept   atomic.Int64
	shrunk chan struct{}
	// dismissed counts the workers that were told to leave.
	dismissed atomic.Int64

	// Other goroutines hold inbound for reading while they send, so none can wake an actor
	// that is being shut down.
	inbound sync.RWMutex
	closed  bool
}

// Run solves a formula on this host alone, as a runconfig.Runner does.
func Run(ctx context.Context, config runconfig.Config, newActors actor.Factory) (*messages.Outcome, error) {
	s, err := NewSession(config, newActors)
	if err != nil {
		return nil, err
	}
	return s.Run(ctx)
}

// NewSession makes this host's actors. A call to Run must follow.
func NewSession(config runconfig.Config, newActors actor.Factory) (runconfig.Session, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	budget := memory.NewTenantBudget(config.Memory, config.Tenant)
	actors := newActors(&config, budget)
	return &session{config: &config, budget: budget, actors: actors, system: newSystem(&config, actors), shrunk: make(chan struct{}, 1)}, nil
}

// Run implements runconfig.Session.
func (s *session) Run(ctx context.Context) (*messages.Outcome, error) {
	defer s.close()
	for _, p := range s.actors {
		s.system.send(p.Address, &messages.Start{})
	}
	guard := newGuard(s.config, s.budget, s.system)
	guard.left = &s.dismissed
	defer guard.stop()
	onMaster := s.config.Host.ID == 0
	for cancelled := ctx.Done(); ; {
		var shortage error
		select {
		case <-cancelled:
			cancelled = nil
			if !onMaster {
				s.handOver(guard.workers)
				s.awaitDismissed()
				return nil, nil
			}
			s.system.send(actor.Master, &messages.Cancel{})
		case <-s.config.SaveNow:
			s.system.send(actor.Master, &messages.Save{Asked: true})
		case <-s.shrunk:
			s.handOver(guard.keep(int(s.kept.Load())))
		case <-guard.ticks():
			shortage = guard.check()
		case refusal := <-s.system.outOfMemory:
			shortage = guard.onOutOfMemory(refusal)
		case progress := <-s.system.progress:
			actor.NotifyClient(s.config, progress)
		case choice := <-s.system.choices:
			actor.NotifyClient(s.config, choice)
		case checkpoint := <-s.system.checkpoints:
			actor.NotifyClient(s.config, checkpoint)
		case outcome := <-s.system.outcome:
			for len(s.system.choices) > 0 {
				actor.NotifyClient(s.config, <-s.system.choices)
			}
			return actor.Conclude(s.config, outcome)
		}
		if shortage != nil && onMaster {
			s.system.send(actor.Master, &messages.Abort{Reason: shortage.Error()})
		} else if shortage != nil {
			for _, id := range guard.workers {
				s.system.send(actor.Worker(id), &messages.Dismiss{}) // A snapshot would need still more memory.
			}
			s.awaitDismissed()
			return nil, shortage
		}
	}
}

// Shrink implements runconfig.Session.
func (s *session) Shrink(workers int) {
	s.kept.Store(int64(workers))
	select {
	case s.shrunk <- struct{}{}:
	default:
	}
}

// Workers implements runconfig.Session.
func (s *session) Workers() int { return s.config.Workers - int(s.dismissed.Load()) }

// handOver dismisses workers of a node. They have shared their clauses, so the best of one stand for those of all.
func (s *session) handOver(workers []messages.WorkerID) {
	for i, id := range workers {
		s.system.send(actor.Worker(id), &messages.Dismiss{Snapshot: true, Bequeath: i == 0 && s.config.Share})
	}
}

// awaitDismissed waits until they have handed their work back.
func (s *session) awaitDismissed() {
	deadline := time.After(handOverTimeout)
	for s.system.handingBack() {
		select {
		case <-s.system.handedBack:
		case <-deadline:
			return
		}
	}
}

func (s *session) close() {
	s.inbound.Lock()
	s.closed = true
	s.inbound.Unlock()
	s.system.shutDown()
}
