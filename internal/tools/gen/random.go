package gen

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// maxK bounds the search for repeats in a clause, which is quadratic.
const maxK = 1000

// Random is uniform random k-SAT: each clause has K distinct variables with
// random signs.
type Random struct {
	Vars, Clauses, K int
	Seed             uint64
}

// Threshold returns the ratio of clauses to variables at which about half of
// all random k-SAT formulas are satisfiable.
func Threshold(k int) float64 {
	known := [...]float64{2: 1, 4.267, 9.931, 21.117, 43.37, 87.79}
	if 2 <= k && k < len(known) {
		return known[k]
	}
	return math.Ldexp(math.Ln2, k) - (1+math.Ln2)/2
}

// WithRatio returns r with ratio clauses for each variable.
func (r Random) WithRatio(ratio float64) (Random, error) {
	if _, err := r.size(); err != nil {
		return r, err
	}
	if math.IsNaN(ratio) || ratio < 0 {
		return r, fmt.Errorf("the ratio must be at least 0, not %v", ratio)
	}
	clauses := math.Round(ratio * float64(r.Vars))
	if clauses > cnf.MaxClauses {
		return r, tooLarge(clauses, "clauses", cnf.MaxClauses)
	}
	r.Clauses = int(clauses)
	return r, nil
}

func (r Random) String() string {
	return fmt.Sprintf("random %d-SAT, %d variables, %d clauses, seed %d", r.K, r.Vars, r.Clauses, r.Seed)
}

func (r Random) size() (size, error) {
	clauses := float64(r.Clauses)
	return size{float64(r.Vars), clauses, clauses * float64(r.K)}, cmp.Or(
		within("k", r.K, 1, maxK),
		atLeast("the number of variables", r.Vars, r.K),
		atLeast("the number of clauses", r.Clauses, 0),
	)
}

func (r Random) emit(s *stream) {
	random := newRand(r.Seed)
	s.reserve(r.Vars)
	clause := make(cnf.Clause, 0, r.K)
	for i := 0; i < r.Clauses && s.open(); i++ {
		for clause = clause[:0]; len(clause) < r.K; {
			l := cnf.Lit(random.Uint64N(2 * uint64(r.Vars)))
			if !slices.ContainsFunc(clause, func(other cnf.Lit) bool { return other.Var() == l.Var() }) {
				clause = append(clause, l)
			}
		}
		s.add(clause...)
	}
}
