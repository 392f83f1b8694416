package symmetry

import (
	"iter"
	"maps"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// permutation has the image of each literal that it moves.
type permutation map[cnf.Lit]cnf.Lit

func permutationOf(image []cnf.Lit) permutation {
	p := permutation{}
	for l, to := range image {
		if to != cnf.Lit(l) {
			p[cnf.Lit(l)] = to
		}
	}
	return p
}

func (p permutation) of(l cnf.Lit) cnf.Lit {
	if to, moved := p[l]; moved {
		return to
	}
	return l
}

// then returns the permutation that applies p, and then q.
func (p permutation) then(q permutation) permutation {
	both := maps.Clone(q)
	for l, to := range p {
		both[l] = q.of(to)
	}
	maps.DeleteFunc(both, func(l, to cnf.Lit) bool { return l == to })
	return both
}

// movedBy returns the conjugate of p by q, which does to the images under q what p does to the literals themselves.
func (p permutation) movedBy(q permutation) permutation {
	conjugate := make(permutation, len(p))
	for l, to := range p {
		conjugate[q.of(l)] = q.of(to)
	}
	return conjugate
}

// variables returns those that p moves, in ascending order.
func (p permutation) variables() (vars []cnf.Var) {
	for l := range p {
		if !l.Negative() {
			vars = append(vars, l.Var())
		}
	}
	slices.Sort(vars)
	return vars
}

// Chain is the symmetries that were found, level by level (a stabiliser chain: Sims).
type Chain struct {
	graph *graph
	base  []cnf.Lit
	// generators has for each literal of the base those that move it, and leave the earlier ones in place.
	generators [][]permutation
}

// orbit yields each other literal to which the symmetries of a level and of the later ones can take its base, with one that does.
func (c *Chain) orbit(level int) iter.Seq2[cnf.Lit, permutation] {
	return func(yield func(cnf.Lit, permutation) bool) {
		base, generators := c.base[level], slices.Concat(c.generators[level:]...)
		reached, ways := []cnf.Lit{base}, map[cnf.Lit]permutation{base: {}}
		for i := 0; i < len(reached); i++ {
			from := reached[i]
			// The later levels come first. They leave the base in place, and a conjugate moves fewer literals than a product.
			for _, g := range slices.Backward(generators) {
				to := g.of(from)
				if ways[to] != nil {
					continue
				}
				if g.of(base) == base {
					ways[to] = ways[from].movedBy(g)
				} else {
					ways[to] = ways[from].then(g)
				}
				reached = append(reached, to)
				if !yield(to, ways[to]) {
					return
				}
			}
		}
	}
}
