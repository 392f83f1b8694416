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
	// Proof, if set, holds the negation of each of the Refutations.
	Proof cnf.Proof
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

// Close records that the cube holds no model.
// With a Proof, its negation must follow there by unit propagation.
func (l *Ledger) Close(cube cnf.Cube) { l.root.close(cube, 0, l.Proof) }

// close follows the cube from the given depth, at which n stands.
func (n *node) close(cube cnf.Cube, depth int, proof cnf.Proof) {
	if n.closed {
		return
	}
	if depth < len(cube) {
		s, side := n.descend(cube[depth])
		if side.close(cube, depth+1, proof); !s.sides[0].isClosed() || !s.sides[1].isClosed() {
			return
		}
	}
	if proof != nil {
		proof.Add(cube[:depth].Negation())
		n.eachClosed(slices.Clip(cube[:depth]), func(below cnf.Cube) { proof.Delete(below.Negation()) })
	}
	*n = node{closed: true}
}

// eachClosed visits the paths to the closed nodes from n on. They share their memory.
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

// Open returns disjoint cubes whose refutation, with that of the taken ones, would
// close the given cube. At each node it follows the split that leaves least open.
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

// OpenShare returns the share of all assignments that is not closed, by the best splits.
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

// prune keeps the best split of each node, and returns the share of n that is open.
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
