package forecast

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

// setting is a sample and a number of workers, with the paper's names for their figures.
type setting struct {
	*Sample
	t    *rapid.T
	n, k int
	mean Seconds
}

func proposition(t *testing.T, holds func(setting)) {
	property(t, func(t *rapid.T) {
		times := drawTimes(t, 30)
		s := setting{Sample: sampleOf(times...), t: t}
		s.n = rapid.OneOf(rapid.IntRange(1, 100), rapid.IntRange(1, 1_000_000)).Draw(t, "workers")
		s.k = int(math.Sqrt(float64(s.n)))
		for _, time := range times {
			s.mean += time / Seconds(len(times))
		}
		holds(s)
	})
}

func (s setting) equal(a, b Seconds) {
	s.t.Helper()
	if !near(a, b) {
		s.t.Fatalf("%g differs from %g", a, b)
	}
}

func (s setting) atMost(a, b Seconds) {
	s.t.Helper()
	if a > b {
		s.equal(a, b)
	}
}

func TestProposition1PortfolioFallsFromTheMeanToTheShortestRun(t *testing.T) {
	proposition(t, func(s setting) {
		for _, c := range cases {
			s.atMost(s.shortest(), s.expect(c, s.n, portfolio, none))
			s.atMost(s.expect(c, s.n, portfolio, none), s.mean)
			s.equal(s.expect(c, MaxWorkers, portfolio, none), s.shortest())
		}
	})
}

func TestProposition2IdealRefutationIsAtMostLinear(t *testing.T) {
	proposition(t, func(s setting) { s.atMost(s.mean/Seconds(s.n), s.expect(Unsat, s.n, partition, ideal)) })
}

func TestProposition3IdealRefutationIsNoSlowerThanOneWorker(t *testing.T) {
	proposition(t, func(s setting) { s.atMost(s.expect(Unsat, s.n, partition, ideal), s.mean) })
}

func TestProposition4VoidRefutationRisesFromTheMeanToTheLongestRun(t *testing.T) {
	proposition(t, func(s setting) {
		s.atMost(s.mean, s.expect(Unsat, s.n, partition, void))
		s.equal(s.expect(Unsat, MaxWorkers, partition, void), s.longest())
	})
}

func TestProposition5IdealWithManySolutionsIsAtLeastLinear(t *testing.T) {
	proposition(t, func(s setting) { s.atMost(s.expect(ManySolutions, s.n, partition, ideal), s.mean/Seconds(s.n)) })
}

func TestProposition6VoidWithManySolutionsIsPortfolio(t *testing.T) {
	proposition(t, func(s setting) {
		s.equal(s.expect(ManySolutions, s.n, partition, void), s.expect(ManySolutions, s.n, portfolio, none))
	})
}

func TestProposition7IdealWithOneSolutionIsLinear(t *testing.T) {
	proposition(t, func(s setting) { s.equal(s.expect(OneSolution, s.n, partition, ideal), s.mean/Seconds(s.n)) })
}

func TestProposition8VoidWithOneSolutionIsOneWorker(t *testing.T) {
	proposition(t, func(s setting) { s.equal(s.expect(OneSolution, s.n, partition, void), s.mean) })
}

func TestProposition9IdealSafeIsRepeatedIfSatisfiable(t *testing.T) {
	proposition(t, func(s setting) {
		for _, c := range []Case{OneSolution, ManySolutions} {
			s.equal(s.expect(c, s.n, safe, ideal), s.expect(c, s.n, repeated, ideal))
		}
	})
}

func TestProposition10VoidSafeWithManySolutionsIsRepeatedAndOnSquaresPortfolio(t *testing.T) {
	proposition(t, func(s setting) {
		s.equal(s.expect(ManySolutions, s.n, safe, void), s.expect(ManySolutions, s.n, repeated, void))
		s.equal(s.expect(ManySolutions, s.k*s.k, safe, void), s.expect(ManySolutions, s.k*s.k, portfolio, none))
	})
}

func TestProposition11VoidSafeWithOneSolutionIsRepeatedAndPortfolioOfTheRoot(t *testing.T) {
	proposition(t, func(s setting) {
		s.equal(s.expect(OneSolution, s.n, safe, void), s.expect(OneSolution, s.n, repeated, void))
		s.equal(s.expect(OneSolution, s.n, safe, void), s.expect(OneSolution, s.k, portfolio, none))
	})
}

// The paper saw no such sample in its experiments, and proves nothing about it.
func TestVoidSafeCanBeSlowerThanOneWorker(t *testing.T) {
	s := sampleOf(1, 10, 10, 10)
	if four, one := s.expect(Unsat, 4, safe, void), s.expect(Unsat, 1, safe, void); !near(four, 8.27734375) || !near(one, 7.75) {
		t.Errorf("got %v with four workers and %v with one, want 8.277 and 7.75", four, one)
	}
}
