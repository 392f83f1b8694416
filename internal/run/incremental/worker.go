package incremental

import (
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// worker is what lasts of a worker between queries. Its actor exists only during a parallel run.
type worker struct {
	engine engine.Incremental // nil until it is needed, and after a failure
	// past holds the counters of the engines that have failed, and those that only the actors
	// keep, such as the bytes sent.
	past     messages.Counters
	failures messages.Incarnation
}

func (w *worker) counters() messages.Counters {
	if w.engine == nil {
		return w.past
	}
	return messages.Counters(engine.Stats(w.past).FollowedBy(w.engine.Stats()))
}

func (w *worker) closeEngine() {
	if w.engine != nil {
		w.past = w.counters()
		engine.Aside(w.engine.Close)
		w.engine = nil
	}
}

// fail drops the engine. Its successor gets another seed, so as not to fail in the same way.
func (w *worker) fail() {
	w.closeEngine()
	w.failures++
}

// Summaries returns each worker's figures over all calls.
func (s *Solver) Summaries() []messages.Summary {
	summaries := make([]messages.Summary, len(s.workers))
	for i := range s.workers {
		host := s.config.Actors.Host
		summaries[i] = messages.Summary{
			From:     messages.Origin{Worker: messages.WorkerID(i), Incarnation: s.workers[i].failures},
			Counters: s.workers[i].counters(), Host: host.Name, Engine: host.Engine,
		}
	}
	return summaries
}

func (s *Solver) conflicts() (total int64) {
	for i := range s.workers {
		total += s.workers[i].past.Conflicts
		if s.workers[i].engine != nil {
			total += s.workers[i].engine.Stats().Conflicts
		}
	}
	return total
}

// budget returns nil, which is no limit, if the search must be repeatable. With a budget an
// engine skips steps when memory is short, and that would change its search.
func (s *Solver) budget() *memory.Budget {
	if s.config.Repeatable {
		return nil
	}
	return memory.NewBudget(s.config.Actors.Memory)
}

// prepareEngine hands the query to a worker's engine, which it first makes if there is none.
func (s *Solver) prepareEngine(index int, q query) engine.Incremental {
	w, config := &s.workers[index], s.config.Actors
	if w.engine == nil {
		w.engine = solver.Builtin().Incremental(q.Formula, engine.Config{
			Seed: config.Seed + uint64(w.failures)<<32, Index: index, Peers: config.Workers,
			Divided: !config.Share, Share: config.Share, Eager: s.config.Eager, Polarity: config.Polarity, Memory: s.budget(),
		})
	}
	w.engine.Ask(q.Question)
	return w.engine
}
