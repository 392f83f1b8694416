// Package shape reads the cheap features of a formula by which a run chooses its methods.
package shape

import (
	"math"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

const (
	// A formula is small up to these sizes. On a larger one, each step of look-ahead or local search
	// takes too long for them to be worth a trial.
	smallVars     = 10_000
	smallLiterals = 1_000_000

	longestRandom = 12
	// In a random formula, at least this share of the clauses have the same length.
	usualLength = 0.75
	// In a random formula, the variance of the variables' numbers of occurrences is about equal to
	// their mean. This is the largest ratio of the two that we accept.
	maxDispersion = 2
	// A random formula has about as many distinct pairs of variables in its clauses as chance
	// predicts. This is the smallest share of that number that we accept.
	leastDistinct = 0.9
	maxSampled    = 1 << 20 // about the most pairs of variables that are sampled
)

// Shape is what the clauses show at a glance.
type Shape struct {
	Small bool
	// Random says that the formula passes all our tests for clauses that were drawn uniformly at
	// random.
	Random bool
}

// Of takes time linear in the formula at most, and for most formulas far less.
func Of(f *cnf.Formula) Shape {
	return Shape{
		Small:  f.Vars() <= smallVars && f.Literals() <= smallLiterals,
		Random: f.Len() > 0 && evenLengths(f) && evenCounts(f) && unrelatedClauses(f),
	}
}

func evenLengths(f *cnf.Formula) bool {
	var lengths [longestRandom + 1]int
	most := 0
	for c := range f.Clauses() {
		if len(c) < 2 || len(c) > longestRandom || lengths[2] > f.Len()/100 {
			return false
		}
		lengths[len(c)]++
		most = max(most, lengths[len(c)])
	}
	return float64(most) >= usualLength*float64(f.Len())
}

func evenCounts(f *cnf.Formula) bool {
	counts := make([]int32, f.Vars())
	for c := range f.Clauses() {
		for _, l := range c {
			counts[l.Var()]++
		}
	}
	mean, squares := float64(f.Literals())/float64(f.Vars()), 0.0
	for _, n := range counts {
		squares += (float64(n) - mean) * (float64(n) - mean)
	}
	return squares/float64(f.Vars()) <= maxDispersion*mean
}

// unrelatedClauses reports whether the clauses of a sample of the variables look independent of each
// other. Gates and parity constraints fail this test, because the same pairs of variables, and the
// same whole sets of them, occur in several clauses.
func unrelatedClauses(f *cnf.Formula) bool {
	perClause := float64(f.Literals()) / float64(f.Len())
	stride := cnf.Var(1 + float64(f.Literals())*perClause/maxSampled)
	var pairs, sets []uint64
	for c := range f.Clauses() {
		before, set := len(pairs), uint64(0)
		for _, l := range c {
			x := uint64(l.Var()+1) * 0x9e3779b97f4a7c15
			set += x * (x >> 32)
			for _, other := range c {
				if l.Var()%stride == 0 && other.Var() != l.Var() {
					pairs = append(pairs, uint64(l.Var())<<32|uint64(other.Var()))
				}
			}
		}
		if len(pairs) > before {
			sets = append(sets, set)
		}
	}
	possible := math.Ceil(float64(f.Vars())/float64(stride)) * float64(f.Vars()-1)
	drawn, clauses := float64(len(pairs)), float64(len(sets))
	return distinct(sets) >= leastDistinct*clauses && distinct(pairs) >= leastDistinct*possible*-math.Expm1(-drawn/possible)
}

// distinct counts the different keys, which it reorders.
func distinct(keys []uint64) float64 {
	slices.Sort(keys)
	return float64(len(slices.Compact(keys)))
}
