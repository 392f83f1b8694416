package incremental

import (
	"cmp"
	"context"
	"fmt"

	"github.com/magpie-sat/magpie/internal/engine"
)

const (
	// easyTicks is a few times what it takes to start and stop the actors.
	easyTicks  engine.Ticks = 2_000_000
	sliceTicks engine.Ticks = 200_000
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
	front := s.pose(s.front, q)
	end := front.Stats().Ticks + easyTicks
	unanswered := func() bool { return r.status == engine.Unknown && front.Stats().Ticks < end && !s.stopped(ctx) }
	slice := func() engine.Limit { return engine.Limit{Ticks: sliceTicks, Conflicts: s.end - s.conflicts()} }
	for here := q.formula.Literals()+q.formula.Vars() <= smallFormula; here && unanswered(); {
		r.status, here = front.Try(slice())
	}
	if unanswered() {
		engine.Aside(func() {
			for unanswered() {
				r.status = front.Run(slice())
			}
		})
	}
	switch r.status {
	case engine.Refuted:
		r.core = front.Core()
	case engine.Satisfiable:
		r.model = front.Model()
		if err := cmp.Or(q.formula.Check(r.model), q.checkSides(r.model)); err != nil {
			panic(err)
		}
	}
	return r
}
