// Package scatter splits a formula into parts that share no model, as in section 5
// of "Partitioning Search Spaces of a Randomized Search" by Hyvärinen, Junttila and
// Niemelä. Part i gets the conjunction Cᵢ and the negations of those before it. The
// last part gets all the negations.
package scatter

import (
	"iter"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// MaxParts bounds the parts of one scattering.
const MaxParts = 4096

const (
	spareVars = 4 // variables to use beyond those that a balanced binary tree of the parts would need
	// For each conjunction we try up to this many candidates and keep the best. We stop early at one
	// whose size is within the tolerance of the target.
	attempts  = 24
	tolerance = 0.1
	rankNoise = 3 // places that a variable may move in the ranking
)

// VarsFor returns how many ranked variables Conjunctions can use.
func VarsFor(parts int) int { return bits.Len(uint(parts-1)) + spareVars }

// Conjunctions yields C₁ … Cₙ₋₁ for n parts. They are over the ranked variables,
// most active first, or over others of f where those are too few. Each part holds
// about as many assignments as any other.
func Conjunctions(f *cnf.Formula, ranked []cnf.Var, parts int, seed uint64) iter.Seq[cnf.Cube] {
	wanted := VarsFor(parts)
	vars := slices.Clone(ranked[:min(len(ranked), wanted)])
	for v := cnf.Var(0); len(vars) < wanted && int(v) < f.Vars(); v++ {
		if !slices.Contains(vars, v) {
			vars = append(vars, v)
		}
	}
	return func(yield func(cnf.Cube) bool) {
		s := scatterer{random: rand.New(rand.NewPCG(seed, uint64(parts))), vars: len(vars)}
		for a := range assignment(1) << len(vars) {
			s.left = append(s.left, a)
		}
		for left := parts; left > 1; left-- {
			if !yield(s.take(float64(len(s.left)) / float64(left)).cube(vars)) {
				return
			}
		}
	}
}

// assignment has a bit for each ranked variable.
type assignment uint32

// region is the assignments that agree with values on mask.
type region struct{ mask, values assignment }

func (r region) holds(a assignment) bool { return (a^r.values)&r.mask == 0 }

func (r region) cube(vars []cnf.Var) (cube cnf.Cube) {
	for rank, v := range vars {
		if r.mask>>rank&1 == 1 {
			cube = append(cube, v.Lit(r.values>>rank&1 == 1))
		}
	}
	return cube
}

// scatterer lists every assignment of the ranked variables, and so knows the exact size of each part.
// The conjunctions may therefore share variables, and can keep to the few most active ones however
// many parts there are.
type scatterer struct {
	random *rand.Rand
	vars   int
	left   []assignment // the assignments that belong to no part yet
	inside []assignment
}

// take removes a region of about the target size from what is left.
func (s *scatterer) take(target float64) region {
	var best region
	least := math.Inf(1)
	for attempt := 0; attempt < attempts && least > tolerance && len(s.left) > 0; attempt++ {
		if r, miss := s.try(target); miss < least {
			best, least = r, miss
		}
	}
	s.left = slices.DeleteFunc(s.left, best.holds)
	return best
}

// try narrows a region around a random assignment, with each variable that brings
// its size nearer to the target. It also returns by how much it misses.
func (s *scatterer) try(target float64) (region, float64) {
	missOf := func(size int) float64 { return math.Abs(math.Log(float64(size) / target)) }
	r := region{values: s.left[s.random.IntN(len(s.left))]}
	s.inside = append(s.inside[:0], s.left...)
	for _, rank := range s.order() {
		narrower := region{r.mask | 1<<rank, r.values}
		size := 0
		for _, a := range s.inside {
			if narrower.holds(a) {
				size++
			}
		}
		if missOf(size) < missOf(len(s.inside)) {
			r = narrower
			s.inside = slices.DeleteFunc(s.inside, func(a assignment) bool { return !r.holds(a) })
		}
	}
	return r, missOf(len(s.inside))
}

func (s *scatterer) order() []int {
	order := make([]int, 0, s.vars)
	for rank := range s.vars {
		order = slices.Insert(order, max(rank-s.random.IntN(rankNoise), 0), rank)
	}
	return order
}

// Cubes returns the parts as cubes over the variables that define the conjunctions,
// which are numbered from first.
func Cubes(first cnf.Var, parts int) []cnf.Cube {
	var cubes []cnf.Cube
	var negations cnf.Cube
	for i := range cnf.Var(parts - 1) {
		cubes = append(cubes, negations.With((first + i).Pos()))
		negations = negations.With((first + i).Neg())
	}
	return append(cubes, negations)
}

// PlainCubes returns as many parts as Cubes does, for a proof that may have no new variable. They are the
// leaves of a balanced tree over the variables of the conjunctions, so one may be twice as large as another.
func PlainCubes(conjunctions []cnf.Cube) []cnf.Cube {
	var vars []cnf.Var
	for _, l := range slices.Concat(conjunctions...) {
		if !slices.Contains(vars, l.Var()) {
			vars = append(vars, l.Var())
		}
	}
	cubes := []cnf.Cube{nil}
	for len(cubes) <= len(conjunctions) {
		if largest := cubes[0]; len(largest) < len(vars) {
			v := vars[len(largest)]
			cubes = append(cubes[1:], largest.With(v.Pos()), largest.With(v.Neg()))
		} else {
			cubes = append(cubes, largest)
		}
	}
	return cubes
}

// Clauses returns what a part, counted from 0, adds to the formula.
func Clauses(conjunctions []cnf.Cube, part int) []cnf.Clause {
	var clauses []cnf.Clause
	for _, c := range conjunctions[:part] {
		clauses = append(clauses, c.Negation())
	}
	if part < len(conjunctions) {
		for _, l := range conjunctions[part] {
			clauses = append(clauses, cnf.Clause{l})
		}
	}
	return clauses
}
