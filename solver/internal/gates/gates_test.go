package gates

import (
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/solver/internal/store"
	"github.com/magpie-sat/magpie/solver/internal/storetest"
)

func clausesOf(h Half) []cnf.Clause {
	return []cnf.Clause{{h.Condition.Not(), h.A.Not(), h.B}, {h.Condition.Not(), h.A, h.B.Not()}}
}

func TestEveryKindOfGateIsFoundAndHolds(t *testing.T) {
	var ands, xors, choices int
	storetest.ForFamilies(t, func(f *cnf.Formula, config engine.Config) {
		var claimed []cnf.Clause
		storetest.Alone(f, config, func(s *store.Store) {
			c := Find(s)
			for _, g := range c.Gates {
				in := c.Inputs(g)
				if !g.Choice {
					claimed, ands = append(claimed, cnf.Cube(in).Defining(g.Output)...), ands+1
					continue
				}
				claimed = slices.Concat(claimed, clausesOf(Half{in[0], g.Output, in[1]}), clausesOf(Half{in[0].Not(), g.Output, in[2]}))
				if c.IsXor(g) {
					xors++
				} else {
					choices++
				}
			}
			for _, h := range c.Halves {
				claimed = slices.Concat(claimed, clausesOf(h), clausesOf(h.Turned()))
			}
			for i, clause := range claimed {
				claimed[i] = slices.Clone(s.Names.External(clause))
			}
		})
		if len(claimed) == 0 {
			return
		}
		models := oracle.Enumerate(f)
		if i := slices.IndexFunc(claimed, func(c cnf.Clause) bool { return !models.Implies(c) }); i >= 0 {
			t.Errorf("%v does not follow", claimed[i])
		}
	})
	if min(ands, xors, choices) == 0 {
		t.Errorf("it found %d ANDs, %d XORs and %d other choices", ands, xors, choices)
	}
}
