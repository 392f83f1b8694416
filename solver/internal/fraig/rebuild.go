package fraig

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// The reduced graph has the gate of each node over the representatives of its inputs, in a form
// that equal gates share. Propagation over the store's clauses must find all that the prover does
// over these gates. It does not if two inputs have become one, so the proof then gets the new clauses.

// rebuild enters the gate of n in the reduced graph. If that would be a constant or an input, it returns that instead.
func (w *sweep) rebuild(n node) (equal edge) {
	g := &w.given.gates[n]
	if g.kind == free {
		return noEdge
	}
	in := w.inputs[:0]
	for _, e := range w.given.inputs(g) {
		in = append(in, w.images[e.Var()]^e&1)
	}
	w.inputs = in
	if g.kind == choice {
		return w.rebuildChoice(g.output(n), in[0], in[1], in[2])
	}
	return w.rebuildAnd(g.output(n), in, false)
}

// rebuildAnd is for an edge that equals the AND of the inputs, which it reorders.
func (w *sweep) rebuildAnd(x edge, in []edge, changed bool) (equal edge) {
	slices.Sort(in)
	given := len(in)
	in = slices.Compact(in)
	changed = changed || len(in) < given
	if cnf.HasOpposites(in) {
		return never ^ x&1
	}
	if in[0] == always {
		in = in[1:]
	}
	switch {
	case len(in) == 0:
		return always ^ x&1
	case len(in) == 1 || in[0] == never:
		return in[0] ^ x&1
	}
	if changed && w.proof != nil {
		long := cnf.Clause{x}
		for _, e := range in {
			w.proof.Add(cnf.Clause{x.Not(), e}, nil)
			long = append(long, e.Not())
		}
		w.proof.Add(long, nil)
	}
	g := w.reduced.and(w.tables, in)
	g.negated = x.Negative()
	w.reduced.gates[x.Var()] = g
	return noEdge
}

func (w *sweep) rebuildChoice(x, condition, then, otherwise edge) (equal edge) {
	if condition.Negative() {
		condition, then, otherwise = condition.Not(), otherwise, then
	}
	if then.Var() == condition.Var() {
		then = then ^ condition ^ always
	}
	if otherwise.Var() == condition.Var() {
		otherwise ^= condition
	}
	switch {
	case condition == never || then == otherwise:
		return otherwise ^ x&1
	case then.Var() == 0:
		return w.rebuildAnd(x^then, append(w.inputs[:0], condition.Not(), otherwise^then), true)
	case otherwise.Var() == 0:
		return w.rebuildAnd(x^otherwise, append(w.inputs[:0], condition, then^otherwise), true)
	}
	if then.Negative() {
		x, then, otherwise = x.Not(), then.Not(), otherwise.Not()
	}
	if then == otherwise.Not() && then < condition {
		condition, then, otherwise = then, condition, condition.Not()
	}
	w.reduced.gates[x.Var()] = gate{[3]edge{condition, then, otherwise}, choice, x.Negative()}
	return noEdge
}

// twin returns the edge of other that equals n because they have the same gate, or noEdge.
func (c *graph) twin(n, other node) edge {
	g, h := &c.gates[n], &c.gates[other]
	if g.kind == free || g.kind != h.kind || !slices.Equal(c.inputs(g), c.inputs(h)) {
		return noEdge
	}
	return other.Lit(g.negated == h.negated)
}
