package cdcl

import (
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// The engines come and go at the same time, so each may be the first or the last to use the shared clauses.
func TestLeanEnginesShareTheirShortClauses(t *testing.T) {
	forSeeds(t, 18, func(_ *rand.Rand, f *cnf.Formula, config engine.Config) {
		models := oracle.Enumerate(f)
		var running sync.WaitGroup
		for index := range 3 {
			config, checker := config, oracle.NewChecker(f)
			config.Index, config.Proof = index, checker
			running.Go(func() {
				p := portfolio[index]
				p.lean = true
				s, random := newSolver(f, config, p), rand.New(rand.NewPCG(config.Seed, uint64(index)))
				defer s.Close()
				for _, cube := range []cnf.Cube{oracle.Cube(random, f, 5), oracle.Cube(random, f, 2), nil} {
					s.Assume(cube)
					requireAnswer(t, s, s.Run(unlimited), cube, models)
				}
				if checker.Err() != nil || models.Count(nil) == 0 && !checker.Refuted() {
					t.Errorf("the proof is wrong or incomplete: %v", checker.Err())
				}
			})
		}
		running.Wait()
	})
}

func TestALeanEngineHoldsNoShortClause(t *testing.T) {
	f := gen.MustFormula(gen.Miter{Bits: 4})
	short := 0
	for c := range f.Clauses() {
		if len(c) <= 3 {
			short++
		}
	}
	p := loneProfile
	p.lean = true
	s := newSolver(f, engine.Config{}, p)
	defer s.Close()
	s.Run(engine.Limit{Ticks: unlimited.Ticks, Conflicts: 1})
	if short == 0 || s.store.Irredundant > f.Len()-short {
		t.Errorf("it holds %d of %d clauses, of which %d are short", s.store.Irredundant, f.Len(), short)
	}
}
