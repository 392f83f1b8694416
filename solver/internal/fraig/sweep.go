package fraig

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/gates"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// A node's gate is compared with those of so many members of its class.
const twinsTried = 8

// stage is how far the sweep has come with a node.
type stage uint8

const (
	fresh   stage = iota // It waits for its inputs to be settled.
	rebuilt              // The reduced graph has its gate.
	unsure               // It could not be told from the first of its class, and may yet equal the latest.
	held                 // It waits for a helper, or for its counterexample to be simulated.
	settled              // It is merged into another, or stands for itself.
)

// sweep is the state of one pass over the circuit.
type sweep struct {
	store  *store.Store
	tables *memory.Allocator
	proof  cnf.Proof // takes edges; nil if there is none
	budget budget

	given, reduced graph
	literals       numbering
	stages         []stage
	images         []edge // by settled node: its representative
	inputs         []edge // scratch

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

// query asks whether a node equals an edge.
type query struct {
	node  node
	rival edge
	stage stage // of the node, before it was held
}

func newSweep(s *store.Store, circuit *gates.Circuit, tables *memory.Allocator) *sweep {
	w := &sweep{store: s, tables: tables}
	w.given, w.literals = orient(s, circuit, tables)
	w.simulator = newSimulator(&w.given, s, tables)
	w.simulator.start(tables)
	nodes := len(w.given.gates)
	w.budget = newBudget(nodes, w.simulator.isMiter())
	if s.Proof.Wanted() {
		w.proof = &storeProof{store: s, literals: w.literals}
	}
	// No gate grows, so the wires never move while a helper reads them.
	w.reduced = graph{memory.Zeros[gate](tables, nodes), memory.Make[edge](tables, len(w.given.wires), 0)}
	w.stages, w.images = memory.Zeros[stage](tables, nodes), memory.Zeros[edge](tables, nodes)
	w.classes = classes{memory.Zeros[node](tables, nodes), memory.Zeros[node](tables, nodes), memory.Zeros[node](tables, nodes)}
	w.stages[0] = settled
	w.prover = w.newProver(&s.Meter, w.proof)
	w.helpers.sweep = w
	return w
}

func (w *sweep) newProver(meter *store.Meter, proof cnf.Proof) *prover {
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
		for w.stages[n] == rebuilt || w.stages[n] == unsure {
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
	}
}

// advance takes n to another stage. It looks for a twin first, which needs no search.
func (w *sweep) advance(n node) {
	leader := w.simulator.leaders[n].Var()
	first, latest := w.first[leader], w.latest[leader]
	for other, tried := latest, 0; other != 0 && tried < twinsTried; other, tried = w.earlier[other], tried+1 {
		if equal := w.reduced.twin(n, other); equal != noEdge {
			w.logByGate(n, equal)
			w.settle(n, equal)
			return
		}
	}
	rival, alone := first, latest == 0 && leader != 0
	if w.stages[n] == unsure {
		rival = latest
	}
	if alone || w.stages[n] == unsure && latest == first {
		w.settle(n, n.Pos())
		return
	}
	q := query{n, rival.Pos() ^ (w.simulator.leaders[n]^w.simulator.leaders[rival])&1, w.stages[n]}
	allowed := w.helpers.beforeHandingOver(w.budget.forQuery())
	result := w.prover.compare(n.Pos(), q.rival, allowed)
	if result.verdict == undecided && allowed < w.budget.forQuery() {
		w.budget.left -= result.spent
		w.stages[n] = held
		w.helpers.take(q)
	} else {
		w.conclude(q, result)
	}
	w.helpers.catchUp(false)
}

func (w *sweep) conclude(q query, result answer) {
	switch {
	case result.verdict == holds:
		w.budget.chargeProof(result.spent)
		w.settle(q.node, q.rival)
		return
	case result.verdict == fails:
		w.stages[q.node] = held
		w.refuted, w.examples = append(w.refuted, q.node), append(w.examples, result.example)
	case q.stage == rebuilt:
		w.stages[q.node] = unsure
	default:
		w.settle(q.node, q.node.Pos())
	}
	w.budget.chargeMiss(result.spent)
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
