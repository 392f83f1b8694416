package fraig

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/gates"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Up to so many nodes, a sweep costs too little to ask whether it will pay.
const smallCircuit = 5000

// stage is how far the sweep has come with a node.
type stage uint8

const (
	fresh   stage = iota // It waits for its inputs to be settled.
	rebuilt              // The reduced graph has its gate.
	held                 // It waits for a helper, or for its counterexample to be simulated.
	settled              // It is merged into another, or stands for itself.
)

// sweep is the state of one pass over the circuit.
type sweep struct {
	store  *store.Store
	tables *memory.Allocator
	proof  cnf.Lemmas // takes edges; nil if there is none
	budget budget

	given, reduced graph
	literals       numbering
	stages         []stage
	images         []edge  // by settled node: its representative
	doubts         []uint8 // by rebuilt node: doubtReach, less its distance above one that was left undecided
	inputs         []edge  // scratch

	simulator *simulator
	refuted   []node // whose examples are not simulated yet
	examples  [][]edge
	classes

	prover  *prover
	helpers helpers
}

// classes lists the members of each class that stand for themselves. Node 0 ends a list, and is the first of the constants.
type classes struct {
	first, latest []node // by leader
	earlier       []node // by member
}

// newSweep returns nil if simulation finds too few candidates for it to pay.
func newSweep(s *store.Store, circuit *gates.Circuit, tables *memory.Allocator) *sweep {
	w := &sweep{store: s, tables: tables}
	w.given, w.literals = orient(s, circuit, tables)
	circuit.Free()
	refineGoal(s, &w.given, w.literals, tables)
	w.simulator = newSimulator(&w.given, s, tables)
	w.simulator.start(tables)
	nodes, miter := len(w.given.gates), w.simulator.isMiter()
	if !miter && nodes > smallCircuit && !w.simulator.isRedundant() {
		return nil
	}
	w.budget = newBudget(nodes, miter)
	if s.Proof.Wanted() {
		w.proof = &storeProof{store: s, literals: w.literals}
	}
	// No gate grows, so the wires never move while a helper reads them.
	w.reduced = graph{memory.Zeros[gate](tables, nodes), memory.Make[edge](tables, len(w.given.wires), 0)}
	w.stages, w.images = memory.Zeros[stage](tables, nodes), memory.Zeros[edge](tables, nodes)
	w.classes = classes{memory.Zeros[node](tables, nodes), memory.Zeros[node](tables, nodes), memory.Zeros[node](tables, nodes)}
	w.doubts, w.stages[0] = memory.Zeros[uint8](tables, nodes), settled
	w.prover = w.newProver(&s.Meter, w.proof)
	w.helpers.sweep = w
	return w
}

func (w *sweep) newProver(meter *store.Meter, proof cnf.Lemmas) *prover {
	return newProver(&graph{w.reduced.gates, w.reduced.wires[:cap(w.reduced.wires)]}, meter, proof, w.tables)
}

// settleAll goes over the nodes in waves. A node that is held waits for a later wave, with all that depends on it.
func (w *sweep) settleAll() {
	waiting := memory.Make[node](w.tables, len(w.stages), 0)
	for n := node(1); int(n) < len(w.stages); n++ {
		waiting = append(waiting, n)
	}
	for len(waiting) > 0 && !w.budget.exhausted() {
		var advanced bool
		waiting, advanced = w.wave(waiting)
		w.helpers.catchUp(!advanced && len(w.refuted) == 0)
		if len(w.helpers.queue) == 0 || !advanced {
			w.refine()
		}
	}
	w.helpers.dismiss()
	w.prover.reset()
}

// wave returns the nodes that are still not settled, and reports whether it could do anything.
func (w *sweep) wave(waiting []node) (left []node, advanced bool) {
	left = waiting[:0]
	for _, n := range waiting {
		if w.budget.exhausted() {
			return nil, false
		}
		if w.stages[n] == fresh && w.inputsSettled(n) {
			w.enter(n)
			advanced = true
		}
		if w.stages[n] == rebuilt {
			w.advance(n)
			advanced = true
		}
		if w.stages[n] != settled {
			left = append(left, n)
		}
		if len(w.examples) >= patterns {
			w.refine()
		}
	}
	w.store.Spend(ticks(len(waiting) / 4))
	w.budget.chargeMiss(ticks(len(left) / 4))
	return left, advanced
}

func (w *sweep) inputsSettled(n node) bool {
	for _, e := range w.given.inputs(&w.given.gates[n]) {
		if *store.At(w.stages, e.Var()) != settled {
			return false
		}
	}
	return true
}

func (w *sweep) enter(n node) {
	w.store.Spend(2)
	w.stages[n] = rebuilt
	if equal := w.rebuild(n); equal != noEdge {
		w.logByGate(n, equal)
		w.settle(n, equal)
		return
	}
	for _, e := range w.reduced.inputs(&w.reduced.gates[n]) {
		w.doubts[n] = max(w.doubts[n], w.doubts[e.Var()])
	}
	w.doubts[n] = max(w.doubts[n], 1) - 1
}

func (w *sweep) settle(n node, image edge) {
	w.stages[n], w.images[n] = settled, image
	if image.Var() == n {
		w.enrol(n)
	}
}

// enrol lets later members of its class be merged into n.
func (w *sweep) enrol(n node) {
	leader := w.simulator.leaders[n].Var()
	if !w.simulator.followed[leader] {
		return
	}
	if w.latest[leader] == 0 && leader != 0 {
		w.first[leader] = n
	}
	w.latest[leader], w.earlier[n] = n, w.latest[leader]
}

// refine simulates the counterexamples. Their nodes can then be tried again, in their new classes.
func (w *sweep) refine() {
	if len(w.examples) == 0 || w.budget.exhausted() {
		return
	}
	began := w.store.Stats.Ticks
	for some := range slices.Chunk(w.examples, patterns) {
		w.simulator.replay(some)
		w.simulator.refine()
	}
	for _, n := range w.refuted {
		w.stages[n] = rebuilt
	}
	w.refuted, w.examples = w.refuted[:0], w.examples[:0]
	clear(w.latest)
	for n := node(1); int(n) < len(w.stages); n++ {
		if w.stages[n] == settled && w.images[n].Var() == n {
			w.enrol(n)
		}
	}
	w.budget.chargeMiss(w.store.Stats.Ticks - began)
}
