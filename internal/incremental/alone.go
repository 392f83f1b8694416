package incremental

import (
	"cmp"
	"context"
	"fmt"

	"github.com/magpie-sat/magpie/internal/solver"
)

const (
	// easyTicks is a few times what it takes to start and stop the actors.
	easyTicks  solver.Ticks = 2_000_000
	sliceTicks solver.Ticks = 200_000
	// On the caller's stack, no single step can be interrupted. Up to this size, each is short.
	smallFormula = 500_000 // literals
)

// tryAlone has the front engine work on the question for a moment.
func (s *Solver) tryAlone(ctx context.Context, q question) (r reply) {
	defer func() {
		if reason := recover(); reason != nil {
			s.config.Actors.Log.WithField("cause", fmt.Sprint(reason)).Warn("an engine failed and was replaced")
			s.seats[s.front].fail()
			r = reply{}
		}
	}()
	engine := s.pose(s.front, q)
	end := engine.Stats().Ticks + easyTicks
	unanswered := func() bool { return r.status == solver.Unknown && engine.Stats().Ticks < end && !s.stopped(ctx) }
	slice := func() solver.Limit { return solver.Limit{Ticks: sliceTicks, Conflicts: s.end - s.conflicts()} }
	for here := q.formula.Literals()+q.formula.Vars() <= smallFormula; here && unanswered(); {
		r.status, here = engine.Try(slice())
	}
	if unanswered() {
		solver.Aside(func() {
			for unanswered() {
				r.status = engine.Run(slice())
			}
		})
	}
	switch r.status {
	case solver.Refuted:
		r.core = engine.Core()
	case solver.Satisfiable:
		r.model = engine.Model()
		if err := cmp.Or(q.formula.Check(r.model), q.checkSides(r.model)); err != nil {
			panic(err)
		}
	}
	return r
}
