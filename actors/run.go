package actors

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/messages"
)

// dismissalPatience is how long a node waits for its workers to hand their work back. They may
// have to run on until they can take a snapshot.
const dismissalPatience = 3 * time.Second

// Session is this host's part in a run, and the client of its actors.
type Session struct {
	config *Config
	cast   []placed
	system *system

	inbound sync.RWMutex
	closed  bool
}

// Run solves a formula on this host alone. See Session.Run.
func Run(ctx context.Context, config Config) (*messages.Outcome, error) {
	s, err := NewSession(config)
	if err != nil {
		return nil, err
	}
	return s.Run(ctx)
}

// NewSession makes the actors. A call to Run must follow.
func NewSession(config Config) (*Session, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	return newSession(&config, config.cast()), nil
}

func newSession(config *Config, cast []placed) *Session {
	config.budget = memory.NewBudget(config.Memory)
	return &Session{config: config, cast: cast, system: newSystem(config, cast)}
}

func (c *Config) check() error {
	switch {
	case c.Workers < 1 && c.Network == nil:
		return errors.New("a run needs at least one worker, or a cluster")
	case c.Host.ID == 0 && c.Proving != (c.Proof != nil):
		return errors.New("the workers' steps and the master's proof go together")
	case c.Resume != nil && !wellFormed(slices.Concat(c.Resume.Definitions, c.Resume.Refuted), c.Formula, len(c.Resume.Definitions)):
		return errors.New("the checkpoint has variables that the formula lacks")
	}
	return nil
}

// Run lets the actors work. The end of ctx gives the answer Unknown, not an error; a
// node then hands its work back, and has no outcome. When Run returns, every engine
// is closed and every goroutine has ended.
func (s *Session) Run(ctx context.Context) (*messages.Outcome, error) {
	defer s.close()
	for _, p := range s.cast {
		s.system.send(p.address, &messages.Start{})
	}
	guard := newGuard(s.config, s.system)
	defer guard.stop()
	onMaster := s.config.Host.ID == 0
	for cancelled := ctx.Done(); ; {
		var shortage error
		select {
		case <-cancelled:
			if cancelled = nil; !onMaster {
				s.leave(guard.workers, &messages.Dismiss{Snapshot: true})
				return nil, nil
			}
			s.system.send(toMaster, &messages.Cancel{})
		case <-guard.ticks():
			shortage = guard.check()
		case starved := <-s.system.starved:
			shortage = guard.relieve(starved)
		case <-s.system.dismissed:
		case progress := <-s.system.progress:
			s.config.hear(progress)
		case choice := <-s.system.choices:
			s.config.hear(choice)
		case checkpoint := <-s.system.checkpoints:
			s.config.hear(checkpoint)
		case outcome := <-s.system.outcome:
			for len(s.system.choices) > 0 {
				s.config.hear(<-s.system.choices)
			}
			return s.config.conclude(outcome)
		}
		if shortage != nil && onMaster {
			s.system.send(toMaster, &messages.Abort{Reason: shortage.Error()})
		} else if shortage != nil {
			s.dismiss(guard.workers)
			return nil, shortage
		}
	}
}

// hear passes on a message to the client that does not end the run.
func (c *Config) hear(m messages.Message) {
	switch m := m.(type) {
	case *messages.Progress:
		if c.Progress != nil {
			c.Progress(m)
		}
	case *messages.Choice:
		if c.Explain != nil {
			c.Explain(m.Text)
		}
	case *messages.Checkpoint:
		c.Save(m)
	}
}

func (c *Config) conclude(outcome *messages.Outcome) (*messages.Outcome, error) {
	if outcome.Checkpoint != nil {
		c.Save(outcome.Checkpoint)
	}
	if outcome.Error != "" {
		return nil, errors.New(outcome.Error)
	}
	return outcome, nil
}

// dismiss is for a node that is short of memory, which a snapshot would need more of.
func (s *Session) dismiss(workers []messages.WorkerID) { s.leave(workers, &messages.Dismiss{}) }

func (s *Session) leave(workers []messages.WorkerID, dismissal *messages.Dismiss) {
	for _, id := range workers {
		s.system.send(toWorker(id), dismissal)
	}
	deadline := time.After(dismissalPatience)
	for range workers {
		select {
		case <-s.system.dismissed:
		case <-deadline:
			return
		}
	}
}

func (s *Session) close() {
	s.inbound.Lock()
	s.closed = true
	s.inbound.Unlock()
	s.system.shutDown()
}
