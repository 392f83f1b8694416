package fraig

import (
	"math/bits"
	"slices"

	"github.com/magpie-sat/magpie/solver/internal/store"
)

// A signal that only a rare input can change makes many nodes look equal, and no short search tells them
// apart. The copy of such a node then has to be found among them by how it is built.

const (
	membersTried = 256
	rivalsTried  = 2
	alikeDepth   = 4
)

// findTwin returns the edge that equals n because it has the same gate, among the members from latest on, or noEdge.
func (w *sweep) findTwin(n, latest node) edge {
	for other, tried := latest, 0; other != 0 && tried < membersTried; other, tried = w.earlier[other], tried+1 {
		w.store.Spend(1)
		if equal := w.reduced.twin(n, other); equal != noEdge {
			return equal
		}
	}
	return noEdge
}

// mostAlike returns the members that have the most nodes in common with n, a few gates down.
func (w *sweep) mostAlike(n, latest node) []node {
	var keys []store.SortKey
	own := w.reduced.below(n, alikeDepth)
	for other := latest; other != 0 && len(keys) < membersTried; other = w.earlier[other] {
		theirs := w.reduced.below(other, alikeDepth)
		keys = append(keys, store.MakeKey(uint32(64*bits.OnesCount64(own^theirs)/(1+bits.OnesCount64(own|theirs))), uint32(other)))
		w.store.Spend(1 << alikeDepth)
	}
	slices.Sort(keys)
	var rivals []node
	for _, key := range keys[:min(len(keys), rivalsTried)] {
		rivals = append(rivals, node(key.Item()))
	}
	return rivals
}

// below has a bit for each node under n, by a hash. It does not look under the inputs of a wide gate.
func (c *graph) below(n node, depth int) (set uint64) {
	g := &c.gates[n]
	for _, e := range c.inputs(g) {
		set |= 1 << (uint32(e.Var()) * 0x9e3779b1 >> 26)
		if depth > 1 && g.kind != wide {
			set |= c.below(e.Var(), depth-1)
		}
	}
	return set
}
