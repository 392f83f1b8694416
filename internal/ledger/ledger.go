// Package ledger keeps the cubes that are refuted, as an and/or tree. A node is a
// prefix of a cube. It is closed if it was refuted, or if both sides of any one
// split below it are closed. A refutation is a fact, so order and repeats do not matter.
package ledger

import (
	"math"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Ledger is the tree. The zero value has nothing closed.
type Ledger struct {
	// Proof, if set, is kept up to date so that it contains the negation of each cube that Refutations
	// returns.
	Proof cnf.Lemmas
	root  node
}

type node struct {
	closed bool
	splits []split // none once it is closed
}

type split struct {
	variable cnf.Var
	sides    [2]*node // by sign; nil where nothing is known
}

func (n *node) isClosed() bool { return n != nil && n.closed }

func (n *node) split(v cnf.Var) *split {
	for i := range n.splits {
		if n.splits[i].variable == v {
			return &n.splits[i]
		}
	}
	return nil
}

// descend returns the split on a literal's variable and the literal's side, and adds them if need be.
func (n *node) descend(l cnf.Lit) (*split, *node) {
	s := n.split(l.Var())
	if s == nil {
		n.splits = append(n.splits, split{variable: l.Var()})
		s = &n.splits[len(n.splits)-1]
	}
	if s.sides[l&1] == nil {
		s.sides[l&1] = &node{}
	}
	return s, s.sides[l&1]
}

// Close records that the formula has no model in the cube. If there is a Proof, the cube's negation
// must follow from it by unit propagation.
func (l *Ledger) Close(cube cnf.Cube) { l.root.close(cube, 0, l.Proof) }

// close closes the node of the cube, and on the way back each node above it that now has a split with
// both sides closed. The receiver is the node of cube[:depth].
func (n *node) close(cube cnf.Cube, depth int, proof cnf.Lemmas) {
	if n.closed {
		return
	}
	if depth < len(cube) {
		s, side := n.descend(cube[depth])
		side.close(cube, depth+1, proof)
		if !s.sides[0].isClosed() || !s.sides[1].isClosed() {
			return
		}
	}
	if proof != nil {
		if depth < len(cube) {
			cnf.AddResolvent(proof, cube[:depth].Negation(), cube[depth].Var())
		} else {
			proof.Add(cube.Negation(), nil)
		}
		n.eachClosed(slices.Clip(cube[:depth]), func(below cnf.Cube) { proof.Delete(below.Negation()) })
	}
	*n = node{closed: true}
}

// eachClosed calls visit with the path to each closed node at or below n. The paths share memory, so
// visit must copy any that it keeps.
func (n *node) eachClosed(path cnf.Cube, visit func(cnf.Cube)) {
	if n == nil {
		return
	}
	if n.closed {
		visit(path)
	}
	for _, s := range n.splits {
		s.sides[0].eachClosed(append(path, s.variable.Pos()), visit)
		s.sides[1].eachClosed(append(path, s.variable.Neg()), visit)
	}
}

// find returns the cube's node, or that of a closed prefix, or nil.
func (l *Ledger) find(cube cnf.Cube) *node {
	n := &l.root
	for _, literal := range cube {
		if n == nil || n.closed {
			break
		}
		s := n.split(literal.Var())
		if s == nil {
			return nil
		}
		n = s.sides[literal&1]
	}
	return n
}

// Closed reports whether the cube, or a prefix of it, is closed. For the empty
// cube, that means that the formula has no model.
func (l *Ledger) Closed(cube cnf.Cube) bool { return l.find(cube).isClosed() }

// Refutations returns the fewest cubes that would close all that is closed here.
func (l *Ledger) Refutations() []cnf.Cube {
	var cubes []cnf.Cube
	l.root.eachClosed(nil, func(path cnf.Cube) { cubes = append(cubes, slices.Clone(path)) })
	return cubes
}

// Open returns the work that remains in a cube, apart from the taken cubes, which somebody is working
// on. The cubes that it returns are disjoint, and refuting them and the taken ones would close the
// given cube. Where a node has several splits, it follows the one that leaves least open.
func (l *Ledger) Open(cube cnf.Cube, taken []cnf.Cube) []cnf.Cube {
	below := l.find(cube).clone()
	for _, t := range taken {
		if t.HasPrefix(cube) {
			below.close(t, len(cube), nil)
		}
	}
	below.prune()
	var cubes []cnf.Cube
	var visit func(n *node, path cnf.Cube)
	visit = func(n *node, path cnf.Cube) {
		switch {
		case n.isClosed():
		case n == nil || len(n.splits) == 0:
			cubes = append(cubes, slices.Clone(path))
		default:
			s := n.splits[0]
			visit(s.sides[0], append(path, s.variable.Pos()))
			visit(s.sides[1], append(path, s.variable.Neg()))
		}
	}
	visit(below, slices.Clip(cube))
	return cubes
}

// OpenShare returns the fraction of all assignments that is not refuted yet. Where a node has several
// splits, it counts the one that leaves least open.
func (l *Ledger) OpenShare() float64 { return l.root.clone().prune() }

func (n *node) clone() *node {
	if n == nil {
		return &node{}
	}
	c := &node{n.closed, slices.Clone(n.splits)}
	for i, s := range c.splits {
		for sign, side := range s.sides {
			if side != nil {
				c.splits[i].sides[sign] = side.clone()
			}
		}
	}
	return c
}

// prune keeps at each node only the split that leaves least open, and returns the fraction of n that
// is open.
func (n *node) prune() float64 { return n.pruneBy(func(cnf.Var) float64 { return 0.5 }) }

func (n *node) pruneBy(likelihood func(cnf.Var) float64) float64 {
	if n.isClosed() {
		return 0
	}
	if n == nil || len(n.splits) == 0 {
		return 1
	}
	best, least := 0, math.Inf(1)
	for i, s := range n.splits {
		p := likelihood(s.variable)
		if open := p*s.sides[0].pruneBy(likelihood) + (1-p)*s.sides[1].pruneBy(likelihood); open < least {
			best, least = i, open
		}
	}
	n.splits = n.splits[best : best+1]
	return least
}
