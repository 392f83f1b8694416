package incremental

import (
	"cmp"
	"context"
	"fmt"

	"github.com/magpie-sat/magpie/internal/engine"
)

const (
	// easyTicks is how long one engine tries alone. It is a few times the cost of starting and
	// stopping the actors, so that easy queries never pay that, and hard ones lose little.
	easyTicks  engine.Ticks = 2_000_000
	sliceTicks engine.Ticks = 200_000
	// smallFormula is the largest size for which the engine runs on the caller's goroutine. It
	// cannot be interrupted in the middle of a step there, and up to this size each step is short.
	smallFormula = 500_000 // literals
)

// tryAlone lets the engine that gave the latest answer work on the query for a moment. If that
// engine panics or gives a wrong model, it is replaced, and the reply is Unknown.
func (s *Solver) tryAlone(ctx context.Context, q query) (r reply) {
	defer func() {
		reason := recover()
		if reason != nil {
			s.config.Actors.Log.WithField("cause", fmt.Sprint(reason)).Warn("an engine failed and was replaced")
			s.workers[s.lastWinner].fail()
			r = reply{}
		}
	}()
	searcher := s.prepareEngine(s.lastWinner, q)
	end := searcher.Stats().Ticks + easyTicks
	unanswered := func() bool { return r.status == engine.Unknown && searcher.Stats().Ticks < end && !s.stopped(ctx) }
	slice := func() engine.Limit { return engine.Limit{Ticks: sliceTicks, Conflicts: s.maxConflicts - s.conflicts()} }
	for here := q.formula.Literals()+q.formula.Vars() <= smallFormula; here && unanswered(); {
		r.status, here = searcher.Try(slice())
	}
	if unanswered() {
		engine.Aside(func() {
			for unanswered() {
				r.status = searcher.Run(slice())
			}
		})
	}
	switch r.status {
	case engine.Refuted:
		r.core = searcher.Core()
	case engine.Satisfiable:
		r.model = searcher.Model()
		if err := cmp.Or(q.formula.Check(r.model), q.checkAssumptions(r.model)); err != nil {
			panic(err)
		}
	}
	return r
}
