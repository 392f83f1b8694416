package incremental

import (
	"cmp"
	"context"
	"fmt"

	"github.com/magpie-sat/magpie/internal/engine"
)

// easyTicks is how long one engine tries alone. It is a few times the cost of starting and
// stopping the actors, so that easy queries never pay that, and hard ones lose little.
const easyTicks engine.Ticks = 2_000_000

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
	if s.stopped(ctx) {
		return reply{}
	}
	r.status = engine.RunAlone(ctx, searcher, q.Formula, engine.Limit{Ticks: easyTicks, Conflicts: s.maxConflicts - s.conflicts()})
	s.passOnLearned(q, searcher)
	switch r.status {
	case engine.Refuted:
		r.core = searcher.Core()
	case engine.Satisfiable:
		r.model = searcher.Model()
		if err := cmp.Or(s.rechecker.Check(q.Formula, r.model), q.checkAssumptions(r.model)); err != nil {
			panic(err)
		}
	}
	return r
}
