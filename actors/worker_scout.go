package actors

import (
	"slices"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf/scatter"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// scout is the short run that finds the variables to scatter on. It may also
// solve the formula, and goes on trying until the master hands out the parts.
type scout struct {
	engine engine.Scout
	parts  int
	until  time.Duration
	result *messages.Scattering
}

func (w *worker) startScout(out outbox, parts int) {
	engine := solver.Builtin().Scout(w.config.Formula, w.engineConfig())
	w.engine, w.scout = engine, &scout{engine: engine, parts: parts, until: out.Now() + w.config.ScatterTime}
}

func (w *worker) scatterIfDue(out outbox) {
	s := w.scout
	if s.result != nil || out.Now() < s.until {
		return
	}
	if ranked, ok := s.engine.Rank(scatter.VarsFor(s.parts)); ok {
		seed := w.config.Seed*uint64(w.config.Workers) + uint64(w.origin.Worker)
		conjunctions := slices.Collect(scatter.Conjunctions(w.config.Formula, ranked, s.parts, seed))
		s.result = &messages.Scattering{Conjunctions: pack(conjunctions)}
		w.books.due = true
	}
}
