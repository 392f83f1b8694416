package proof

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof/checker"
	"github.com/magpie-sat/magpie/internal/format/proof/elaborate"
)

// generation is what all logs of one process have in common.
type generation struct {
	mode     Mode
	formula  *cnf.Formula
	facts    []cnf.Clause
	premises *checker.Premises // has the facts, and the formula too if the steps are checked
	index    *elaborate.Index
	// searched counts the lemmas whose hints had to be searched for.
	searched atomic.Int64

	bequeathing sync.Mutex
	bequests    []*checker.Checker
}

func newGeneration(ctx context.Context, mode Mode, f *cnf.Formula, facts []cnf.Clause) (g *generation, err error) {
	g = &generation{mode: mode, formula: f, facts: facts, index: elaborate.NewIndex(f)}
	if mode.Has(Checked) {
		g.premises, err = checker.Assume(ctx, f, f.And(facts), f.Len()+len(facts))
	} else {
		g.premises, err = checker.Assume(ctx, f, slices.Values(facts), len(facts))
	}
	return g, err
}

// Mode returns that of the run.
func (g *generation) Mode() Mode { return g.mode }

// Searched returns how many lemmas of this process have come without hints that were good enough.
func (g *generation) Searched() int64 { return g.searched.Load() }

// knows reports whether c has no variable but the formula's and invented ones. Other hosts may send anything.
func (g *generation) knows(c cnf.Clause) bool {
	vars := cnf.Var(g.formula.Vars())
	return !slices.ContainsFunc(c, func(l cnf.Lit) bool { return l.Var() >= vars && l.Var() < cnf.FirstInvented })
}

// bequeath keeps a checker's clauses for the next generation.
func (g *generation) bequeath(k *checker.Checker) {
	g.bequeathing.Lock()
	defer g.bequeathing.Unlock()
	g.bequests = append(g.bequests, k)
}

func (g *generation) close() {
	for _, k := range g.bequests {
		k.Close()
	}
	g.premises.Close()
	g.index.Close()
}
