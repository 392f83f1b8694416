// Package shape reads the cheap features of a formula by which a run chooses its methods.
package shape

import (
	"math"

	"github.com/magpie-sat/magpie/internal/cnf"
)

const (
	// Past these, look-ahead and local search take too long over each step to be worth a trial.
	smallVars     = 10_000
	smallLiterals = 1_000_000

	longestRandom = 12
	usualLength   = 0.75 // of a random formula's clauses have one length
	// The variance of the variables' counts is about their mean in a random formula.
	maxDispersion = 2
	// A random formula has about as many distinct pairs of variables as chance gives.
	leastDistinct = 0.9
	maxSampled    = 1 << 20 // pairs
)

// Shape is what the clauses show at a glance.
type Shape struct {
	Small bool
	// Random says that no test tells it from one whose clauses were drawn uniformly.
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

// unrelatedClauses looks at the clauses of some variables. Gates and parity constraints
// show there as pairs of variables, and whole sets of them, that come again and again.
func unrelatedClauses(f *cnf.Formula) bool {
	perClause := float64(f.Literals()) / float64(f.Len())
	stride := cnf.Var(1 + float64(f.Literals())*perClause/maxSampled)
	pairs, sets := map[[2]cnf.Var]bool{}, map[uint64]bool{}
	drawn, clauses := 0.0, 0.0
	for c := range f.Clauses() {
		before, set := drawn, uint64(0)
		for _, l := range c {
			x := uint64(l.Var()+1) * 0x9e3779b97f4a7c15
			set += x * (x >> 32)
			for _, other := range c {
				if l.Var()%stride == 0 && other.Var() != l.Var() {
					pairs[[2]cnf.Var{l.Var(), other.Var()}] = true
					drawn++
				}
			}
		}
		if drawn > before {
			sets[set] = true
			clauses++
		}
	}
	possible := math.Ceil(float64(f.Vars())/float64(stride)) * float64(f.Vars()-1)
	return float64(len(sets)) >= leastDistinct*clauses && float64(len(pairs)) >= leastDistinct*possible*-math.Expm1(-drawn/possible)
}
