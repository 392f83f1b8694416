package inprocess

import (
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/store"
	"github.com/magpie-sat/magpie/solver/internal/storetest"
)

// shortenable has groups of variables, each with one clause from which vivification removes a literal.
func shortenable(groups int) *cnf.Formula {
	var b cnf.Builder
	for group := range cnf.Var(groups) {
		x, y, z, u := 4*group, 4*group+1, 4*group+2, 4*group+3
		b.Add(cnf.Clause{x.Pos(), y.Pos(), z.Pos(), u.Pos()})
		b.Add(cnf.Clause{x.Pos(), y.Neg()})
		b.Add(cnf.Clause{y.Pos(), x.Neg()})
	}
	return b.Build(4 * groups)
}

func TestATeamVivifiesEachClauseOnce(t *testing.T) {
	const groups, peers = 100, 3
	shortened := func(config engine.Config) int64 {
		v := &vivification{}
		storetest.Alone(shortenable(groups), config, func(s *store.Store) {
			v.store = s
			v.vivify()
		})
		return v.achieved
	}
	var all int64
	for index := range peers {
		own := shortened(engine.Config{Index: index, Peers: peers})
		if all += own; own == 0 {
			t.Errorf("engine %d has shortened no clause", index)
		}
	}
	if divided := shortened(engine.Config{Index: 1, Peers: peers, Divided: true}); all != groups || divided != groups {
		t.Errorf("of %d clauses the team has shortened %d, and an engine on a cube of its own %d", groups, all, divided)
	}
}
