package cdcl

import (
	"fmt"
	"slices"
)

// checkInvariants panics unless the engine is in order. It needs the root, with
// everything propagated, and runs under the build tag "checked".
func (s *Solver) checkInvariants() {
	require(!slices.Contains(s.inClause, true), "a literal is still marked")
	require(s.published == s.size, "a unit is not published")
	removed := 0
	for v := range variable(len(s.vars)) {
		require(s.vars[v].marks == 0, "a variable is still marked")
		if s.isRemoved(v) {
			removed++
			require(len(s.watches.of(v.Pos()))+len(s.watches.of(v.Neg())) == 0, "a removed variable is watched")
		} else {
			require(s.names.inner[s.names.outer[v]] == v, "the names of a variable disagree")
		}
	}
	require(removed == s.removed, "the count of removed variables is off")
	s.checkWatches()
}

func (s *Solver) checkWatches() {
	watched := map[ref]int{}
	for l := range lit(len(s.values)) {
		for _, w := range s.watches.of(l) {
			c := []lit{l, w.blocker}
			if !w.binary() {
				c = s.arena.literals(w.clause)
				watched[w.clause]++
			}
			require(c[0] == l || c[1] == l, "a watched literal is not in front")
			require(slices.Contains(c, w.blocker), "a blocker is not in its clause")
			require(s.value(l) != isFalse || s.satisfied(c), "a propagation was missed")
		}
	}
	for r, h := range s.arena.from(0) {
		require(watched[r] == 2, "a clause is not watched twice")
		require(r >= s.arena.learned || !h.is(redundant), "a learned clause lies too early")
	}
}

func require(holds bool, violation string) {
	if !holds {
		panic(fmt.Errorf("broken invariant: %s", violation))
	}
}
