package inprocess

import (
	"math"
	"slices"

	"github.com/magpie-sat/magpie/solver/internal/store"
)

// The engines of a team have the same formula, and share what they find. So each works on its
// own portion of it, and in a large team spends less on that.

const (
	leastTeamEffort = 1.0 / 3
	// From so many engines on, elimination waits no longer for its first turn.
	largeTeam = 8
	// Clauses of so many neighbouring variables go to the same engine, since they can reuse each other's decisions.
	portionWidth = 16
)

// portion is an engine's place in its team. A lone engine is the first of one.
type portion struct{ index, of int }

func portionOf(s *store.Store) portion {
	size := s.Config.TeamSize()
	return portion{s.Config.Index % size, size}
}

// start returns where the engine begins a round over so many items.
func (p portion) start(items int) int { return items * p.index / p.of }

// has reports whether an irredundant clause is this engine's. It goes by the formula's numbers, on which all agree.
func (p portion) has(s *store.Store, c []lit) bool {
	return p.of == 1 || int(s.Names.Outer[slices.Max(c).Var()]/portionWidth)%p.of == p.index
}

// effort returns the factor for a technique's share of the ticks.
func (p portion) effort() float64 {
	return min(max(math.Sqrt(2/float64(p.of)), leastTeamEffort), 1)
}

// eliminationInterval adapts that of a lone engine. Elimination does not divide: each engine repeats
// it, and then drops the others' clauses over the variables that it has lost. So it waits until the
// run has proved to be long. The later intervals shrink, as each engine has only its share of the run's conflicts.
func (p portion) eliminationInterval(alone float64) float64 {
	if p.of == 1 {
		return alone
	}
	return max(2*alone/math.Sqrt(float64(p.of)), eliminateInterval*float64(min(p.of, largeTeam)))
}
