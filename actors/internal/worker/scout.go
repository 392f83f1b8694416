package worker

import (
	"slices"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/scatter"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/messages"
)

// scout is the short CDCL run that finds the variables by which the formula is scattered into
// parts. It may also solve the formula, and goes on trying until the master hands out the parts.
type scout struct {
	engine  engine.Scout
	formula *cnf.Formula
	seed    uint64
	parts   int
	until   time.Duration
	result  *messages.Scattering // nil until it has scattered
}

// scatterIfDue makes the result once the scout's time is up, and reports whether it just has.
func (s *scout) scatterIfDue(now time.Duration) bool {
	if s.result != nil || now < s.until {
		return false
	}
	ranked, ok := s.engine.Rank(scatter.VarsFor(s.parts))
	if !ok {
		return false
	}
	conjunctions := slices.Collect(scatter.Conjunctions(s.formula, ranked, s.parts, s.seed))
	s.result = &messages.Scattering{Conjunctions: actor.PackCubes(conjunctions)}
	return true
}
