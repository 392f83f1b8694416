package store

import (
	"fmt"
	"slices"
)

// checkInvariants panics unless the engine is in order. It needs the root, with
// everything propagated, and runs under the build tag "checked".
func checkInvariants(s *Store) {
	require(!slices.Contains(s.InClause, true), "a literal is still marked")
	require(s.Published == s.Size, "a unit is not published")
	removed := 0
	for v := range Var(len(s.Vars)) {
		require(s.Vars[v].Marks == 0, "a variable is still marked")
		if s.IsRemoved(v) {
			removed++
			require(len(s.Watches.Of(v.Pos()))+len(s.Watches.Of(v.Neg())) == 0, "a removed variable is watched")
		} else {
			require(s.Names.Inner[s.Names.Outer[v]] == v, "the names of a variable disagree")
		}
	}
	require(removed == s.Removed, "the count of removed variables is off")
	checkWatches(s)
	if s.shared != nil {
		checkShared(s)
	}
}

func checkWatches(s *Store) {
	watched := map[Ref]int{}
	for l := range Lit(len(s.Values)) {
		for _, w := range s.Watches.Of(l) {
			c := []Lit{l, w.Blocker}
			if !w.Binary() {
				c = s.Arena.Literals(w.Clause)
				watched[w.Clause]++
			}
			require(c[0] == l || c[1] == l, "a watched literal is not in front")
			require(slices.Contains(c, w.Blocker), "a blocker is not in its clause")
			require(s.Value(l) != False || s.satisfied(c), "a propagation was missed")
		}
	}
	for r, h := range s.Arena.From(0) {
		require(watched[r] == 2, "a clause is not watched twice")
		require(r >= s.Arena.Learned || !h.Is(Redundant), "a learned clause lies too early")
	}
}

func require(holds bool, violation string) {
	if !holds {
		panic(fmt.Errorf("broken invariant: %s", violation))
	}
}
