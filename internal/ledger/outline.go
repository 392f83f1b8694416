package ledger

import "github.com/magpie-sat/magpie/internal/cnf"

// Region is a node of an outline. Its figures are shares of all assignments.
type Region struct {
	Share, Refuted float64
	Held           bool     // one of the held cubes lies in it, or is it
	Halves         []Region // none or two
}

// Outline returns the top of the tree, along the splits that have closed most, with at
// most so many splits. The held cubes show splits that nothing is closed under yet.
// likelihood gives the share of a region in which a variable is true.
func (l *Ledger) Outline(held []cnf.Cube, splits int, likelihood func(cnf.Var) float64) Region {
	root, holds := l.root.clone(), map[*node]bool{}
	for _, cube := range held {
		root.trace(cube, holds)
	}
	root.pruneBy(likelihood)

	type place struct {
		node   *node
		region *Region
	}
	outline := Region{Share: 1}
	for queue := []place{{root, &outline}}; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		p.region.Refuted, p.region.Held = p.region.Share*(1-p.node.pruneBy(likelihood)), holds[p.node]
		if p.node == nil || len(p.node.splits) == 0 || splits == 0 {
			continue
		}
		splits--
		s := p.node.splits[0]
		positive := p.region.Share * likelihood(s.variable)
		p.region.Halves = []Region{{Share: positive}, {Share: p.region.Share - positive}}
		queue = append(queue, place{s.sides[0], &p.region.Halves[0]}, place{s.sides[1], &p.region.Halves[1]})
	}
	return outline
}

// trace adds the path of a cube, as far as that is open, and marks its nodes.
func (n *node) trace(cube cnf.Cube, marks map[*node]bool) {
	for depth := 0; !n.closed; depth++ {
		if marks[n] = true; depth == len(cube) {
			return
		}
		_, n = n.descend(cube[depth])
	}
}
