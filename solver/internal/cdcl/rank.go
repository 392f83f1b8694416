package cdcl

import (
	"cmp"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

// Scattering asks for the variables that a short search found most active.

// Ranking looks this many times as far down the order as it has variables to find.
const rankingReach = 16

type ranking struct {
	wanted int
	vars   []cnf.Var
	done   bool
}

// NewScout returns an engine whose scores are fit for Rank.
func NewScout(f *cnf.Formula, config engine.Config) *Solver {
	s := New(f, config)
	s.profile.modes = onlyStable
	return s
}

// Rank returns up to n variables, most active first. The first call only asks for
// them: a later Run finds them, once the search is at a quiet point.
func (s *Solver) Rank(n int) ([]cnf.Var, bool) {
	s.ranking.wanted = n
	if s.status != engine.Unknown && !s.ranking.done {
		s.ranking.vars, s.ranking.done = s.names.outerVars(s.mostActive(n)), true
	}
	return s.ranking.vars, s.ranking.done
}

// Active is a cheaper Rank that answers at once, with nothing if the engine is in
// the middle of simplifying. Only stable mode keeps the scores up.
func (s *Solver) Active(n int) []cnf.Var {
	if s.stats.Phase != engine.Search {
		return nil
	}
	return s.names.outerVars(s.mostActive(n))
}

func (s *Solver) rankingDue() bool { return s.ranking.wanted > 0 && !s.ranking.done }

// rank passes over the variables that an earlier one implies, since a split on
// both would leave a part empty.
func (s *Solver) rank() {
	var picked, passed []variable
	tied := make([]bool, len(s.vars))
	for _, v := range s.mostActive(rankingReach * s.ranking.wanted) {
		if len(picked) == s.ranking.wanted {
			break
		}
		if tied[v] || !s.markImplied(v.Pos(), tied) || !s.markImplied(v.Neg(), tied) {
			passed = append(passed, v)
		} else {
			picked = append(picked, v)
		}
	}
	picked = append(picked, passed...)
	s.ranking.vars, s.ranking.done = s.names.outerVars(picked[:min(len(picked), s.ranking.wanted)]), true
}

// markImplied marks what l implies, and reports false if that is a conflict.
func (s *Solver) markImplied(l lit, marks []bool) bool {
	s.decide(l)
	ok := s.propagate()
	if ok {
		for _, implied := range s.stack[s.frames[1].start:s.size] {
			marks[implied.Var()] = true
		}
	}
	s.undo(root)
	return ok
}

// mostActive leaves out the variables that are fixed or removed.
func (s *Solver) mostActive(n int) []variable {
	vars := make([]variable, 0, n+1)
	for v := range variable(len(s.vars)) {
		if s.isRemoved(v) || s.value(v.Pos()) != unassigned && s.vars[v].level == root {
			continue
		}
		place, _ := slices.BinarySearchFunc(vars, s.heap.scores[v], func(other variable, score float64) int {
			return cmp.Compare(score, s.heap.scores[other])
		})
		vars = slices.Insert(vars, place, v)[:min(len(vars)+1, n)]
	}
	return vars
}

func (n *names) outerVars(vars []variable) []cnf.Var {
	outer := make([]cnf.Var, len(vars))
	for i, v := range vars {
		outer[i] = n.outer[v]
	}
	return outer
}
