package hybrid

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
	"github.com/magpie-sat/magpie/internal/tools/gen"
	"github.com/magpie-sat/magpie/solver/internal/cdcl"
)

var unlimited = engine.Limit{Ticks: math.MaxInt64}

func TestEveryCutOffAgreesWithBruteForce(t *testing.T) {
	for _, depth := range []int{0, 1, 3, 100} {
		var cubes, conflicts int64
		for seed := range uint64(40) {
			satisfiable := seed%2 == 0
			f := oracle.Needle(rand.New(rand.NewPCG(seed, 0)), 13, satisfiable)
			s := New(f, engine.Config{Seed: seed, Eager: true}, depth)
			status := s.Run(unlimited)
			if (status == engine.Satisfiable) != satisfiable || satisfiable && f.Check(s.Model()) != nil {
				t.Fatalf("depth %d, seed %d: got %v", depth, seed, status)
			}
			cubes, conflicts = cubes+s.Solver.Stats().Decisions, conflicts+s.conqueror.Stats().Conflicts
			s.Close()
		}
		// Only a cut-off that is never reached leaves CDCL without work.
		if cubes == 0 || (conflicts == 0) != (depth == 100) {
			t.Errorf("depth %d: the look-ahead split %d times, and CDCL had %d conflicts", depth, cubes, conflicts)
		}
	}
}

func TestTheCutOffFollowsHowHardTheCubesAre(t *testing.T) {
	cutOffAfter := func(family gen.Family) float64 {
		config := engine.Config{}
		c := newConqueror(cdcl.New(gen.MustFormula(family), config), config, 0)
		defer c.Close()
		c.cutOff, c.leastBudget = 2, 200_000
		if c.Take(cnf.Cube{0}) || !c.Take(cnf.Cube{0, 2}) {
			t.Error("it must take just the cubes that reach the cut-off")
		}
		for done := false; !done; {
			_, _, done = c.Continue(unlimited)
		}
		return c.cutOff
	}
	if easy, hard := cutOffAfter(gen.Miter{Bits: 2}), cutOffAfter(gen.Miter{Bits: 12}); easy >= 2 || hard <= 2 {
		t.Errorf("an easy cube left it at %v, and a hard one at %v", easy, hard)
	}
}

// With the real budget, CDCL would keep the whole formula for a long time.
func TestAWaitingPeerGetsABranchSoon(t *testing.T) {
	s := New(gen.MustFormula(gen.Miter{Bits: 12}), engine.Config{}, 0)
	defer s.Close()
	for range 100 {
		s.Run(engine.Limit{Ticks: 50_000})
		if _, ok := s.Branch(false); ok {
			t.Fatal("it split without being asked to")
		}
	}
	for range 100 {
		if _, ok := s.Branch(true); ok {
			return
		}
		s.Run(engine.Limit{Ticks: 50_000})
	}
	t.Error("it gave no branch")
}
