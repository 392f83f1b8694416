package ledger

import "github.com/magpie-sat/magpie/internal/cnf"

// Region is a node of an outline. Its figures are shares of all assignments.
type Region struct {
	Share, Refuted float64
	Held           bool     // some worker holds a cube that lies within this region
	Halves         []Region // none or two
}

// Outline summarises the top of the tree for display, with at most the given number of splits. At each
// node it follows the split that has closed most. The held cubes, which workers are searching, add the
// splits under which nothing is closed yet. The function likelihood gives the fraction of a region in
// which a variable is true.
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
		marks[n] = true
		if depth == len(cube) {
			return
		}
		_, n = n.descend(cube[depth])
	}
}
