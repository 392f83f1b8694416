package fraig

// A miter asks whether any two signals differ that simulation has always found equal. It is the one
// kind of formula on which merging is nearly sure to be the fastest way.

// A circuit that has other outputs too counts as a miter only if it has a comparison for so many inputs, and for so many nodes.
const inputsPerComparison, nodesPerComparison = 8, 1000

// isMiter walks down from the circuit's outputs through the nodes that have always been constant. Most of the
// places at which that ends must be comparisons: XORs, which are constant because their inputs are in one class.
func (m *simulator) isMiter() bool {
	found, ends := 0, 0
	type use uint8
	const (
		output use = iota
		inner
		reached
	)
	class := func(e edge) edge { return m.leaders[e.Var()] ^ e&1 }
	uses := make([]use, len(m.values))
	for n := node(len(uses) - 1); n > 0; n-- {
		g := &m.circuit.gates[n]
		walking := uses[n] != inner && m.leaders[n].Var() == 0
		if walking && m.circuit.isXor(g) {
			found, ends, walking = found+1, ends+1, false
		}
		deeper := false
		for _, e := range m.circuit.inputs(g) {
			uses[e.Var()] = max(uses[e.Var()], inner)
			if walking && class(e) == class(g.output(n)) {
				uses[e.Var()], deeper = reached, true
			}
		}
		if walking && !deeper {
			ends++
		}
	}
	m.meter.Spend(ticks(len(uses) / 2))
	return found > 0 && found == ends || 2*found > ends && inputsPerComparison*found >= len(m.free) && nodesPerComparison*found >= len(uses)
}

// isXor also knows the XOR that is made of three ANDs.
func (c *graph) isXor(g *gate) bool {
	if g.kind != pair {
		return g.kind == choice && g.in[1] == g.in[2].Not()
	}
	a, b := &c.gates[g.in[0].Var()], &c.gates[g.in[1].Var()]
	if a.kind != pair || b.kind != pair || g.in[0] == a.output(g.in[0].Var()) || g.in[1] == b.output(g.in[1].Var()) {
		return false
	}
	x, y := a.in[0].Not(), a.in[1].Not()
	return b.in[0] == x && b.in[1] == y || b.in[0] == y && b.in[1] == x
}

// isRedundant reports whether many nodes have a likely equal. Those that have always been constant are
// mostly signals that seldom change, and where those abound, so do false candidates.
func (m *simulator) isRedundant() bool {
	const nodesPerCandidate, candidatesPerConstant = 5, 4
	candidates, constants := 0, 0
	for n, leader := range m.leaders[1:] {
		if leader.Var() == 0 {
			constants++
		} else if int(leader.Var()) != n+1 {
			candidates++
		}
	}
	return nodesPerCandidate*candidates >= len(m.leaders) && candidates >= candidatesPerConstant*constants
}
