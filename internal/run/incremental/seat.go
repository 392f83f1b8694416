package incremental

import (
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// seat is a worker's place, from one run to the next.
type seat struct {
	engine engine.Incremental // nil until it is needed, and after a failure
	// past has the counters of its failed engines, and those that only the actors keep.
	past     messages.Counters
	failures messages.Incarnation
}

func (s *seat) counters() messages.Counters {
	if s.engine == nil {
		return s.past
	}
	return messages.Counters(engine.Stats(s.past).FollowedBy(s.engine.Stats()))
}

func (s *seat) vacate() {
	if s.engine != nil {
		s.past = s.counters()
		engine.Aside(s.engine.Close)
		s.engine = nil
	}
}

func (s *seat) fail() {
	s.vacate()
	s.failures++
}

// Summaries returns each worker's figures over all calls.
func (s *Solver) Summaries() []messages.Summary {
	summaries := make([]messages.Summary, len(s.seats))
	for i := range s.seats {
		host := s.config.Actors.Host
		summaries[i] = messages.Summary{
			From:     messages.Origin{Worker: messages.WorkerID(i), Incarnation: s.seats[i].failures},
			Counters: s.seats[i].counters(), Host: host.Name, Engine: host.Engine,
		}
	}
	return summaries
}

func (s *Solver) conflicts() (total int64) {
	for i := range s.seats {
		if total += s.seats[i].past.Conflicts; s.seats[i].engine != nil {
			total += s.seats[i].engine.Stats().Conflicts
		}
	}
	return total
}

// budget is nil for a solver that must repeat, whose engines may leave no step out.
func (s *Solver) budget() *memory.Budget {
	if s.config.Repeatable {
		return nil
	}
	return memory.NewBudget(s.config.Actors.Memory)
}

// pose gives a seat's engine the question, and the seat an engine if it has none.
func (s *Solver) pose(worker int, q question) engine.Incremental {
	seat, config := &s.seats[worker], s.config.Actors
	if seat.engine == nil {
		seat.engine = solver.Builtin().Incremental(q.formula, engine.Config{
			Seed: config.Seed + uint64(seat.failures)<<32, Index: worker, Peers: config.Workers,
			Divided: !config.Share, Share: config.Share, Eager: s.config.Eager, Polarity: config.Polarity, Memory: s.budget(),
		})
	}
	seat.engine.Ask(q.formula, q.cube, q.anyOf)
	return seat.engine
}
