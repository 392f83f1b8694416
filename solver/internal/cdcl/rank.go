package cdcl

import (
	"cmp"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Ranking looks this many times as far down the order as it has variables to find.
const rankingReach = 16

// ranking finds the variables that a short search has found most active, for scattering to split on.
type ranking struct {
	store  *store.Store
	wanted int
	vars   []cnf.Var
	done   bool
}

func (r *ranking) due() bool { return r.wanted > 0 && !r.done }

// rank passes over the variables that an earlier one implies, since a split on
// both would leave a part empty.
func (r *ranking) rank() {
	s := r.store
	var picked, passed []variable
	tied := make([]bool, len(s.Vars))
	for _, v := range r.mostActive(rankingReach * r.wanted) {
		if len(picked) == r.wanted {
			break
		}
		good := !tied[v]
		for _, l := range [...]lit{v.Pos(), v.Neg()} {
			if good {
				good = r.markImplied(l, tied)
			}
		}
		if !good {
			passed = append(passed, v)
		} else {
			picked = append(picked, v)
		}
	}
	picked = append(picked, passed...)
	r.vars, r.done = s.Names.OuterVars(picked[:min(len(picked), r.wanted)]), true
}

// markImplied marks what l implies, and reports false if that is a conflict.
func (r *ranking) markImplied(l lit, marks []bool) bool {
	s := r.store
	s.Decide(l)
	ok := s.Propagate()
	if ok {
		for _, implied := range s.Literals[s.Frames[1].Start:s.Size] {
			marks[implied.Var()] = true
		}
	}
	s.Undo(store.Root)
	return ok
}

// mostActive leaves out the variables that are fixed or removed.
func (r *ranking) mostActive(n int) []variable {
	s := r.store
	vars := make([]variable, 0, n+1)
	for v := range variable(len(s.Vars)) {
		if s.IsRemoved(v) || s.Value(v.Pos()) != store.Unassigned && s.Vars[v].Level == store.Root {
			continue
		}
		place, _ := slices.BinarySearchFunc(vars, s.Order.Heap.Scores[v], func(other variable, score float64) int {
			return cmp.Compare(score, s.Order.Heap.Scores[other])
		})
		vars = slices.Insert(vars, place, v)[:min(len(vars)+1, n)]
	}
	return vars
}
