package fraig

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// The prover is CDCL on the gates themselves. A gate wakes when its node first gets a value, and
// the search decides only what justifies the values so far (Kuehlmann et al.; Zhang, Jiang and
// Mishchenko). So a proof takes time by the gates that it needs, however deep they lie.

const (
	// Between two proofs, the gates fall asleep if more than this are awake, and the lemmas go if they have more words.
	maxAwake        = 1000
	maxLemmaWords   = 200_000
	restartInterval = 100 // conflicts
)

type verdict uint8

const (
	undecided verdict = iota
	holds
	fails
)

// reason is the false edges of a short clause, which may be the same. Or it starts with a
// tag, and the rest says where the clause is.
type reason [2]edge

const (
	decided = noEdge - iota
	byLearned
	byWideGate
)

type nodeState struct {
	reason  reason
	level   store.Level
	readers uint32 // the first of the awake gates that have this node as an input
	awake   bool
	mark    mark
	phase   bool
}

// reader is a link in a node's list. 0 ends that.
type reader struct {
	gate node
	next uint32
}

// prover decides whether the gates imply a clause. It only reads the circuit.
type prover struct {
	circuit *graph
	meter   *store.Meter
	proof   cnf.Lemmas // takes edges; nil if there is none

	values []store.Value // by edge
	nodes  []nodeState
	trail  []edge
	head   int
	starts []int // of each level above the root, on the trail

	awake   []node
	readers []reader
	order   store.Heap // holds an input of each gate that is not justified
	step    float64

	lemmas
	analysis
	citations
}

func newProver(circuit *graph, meter *store.Meter, proof cnf.Lemmas, tables *memory.Allocator) *prover {
	nodes := len(circuit.gates)
	p := &prover{
		circuit: circuit, meter: meter, proof: proof,
		values: memory.Zeros[store.Value](tables, 2*nodes), nodes: memory.Zeros[nodeState](tables, nodes),
		readers: make([]reader, 1), order: store.NewHeap(tables, nodes), step: 1,
		lemmas: lemmas{lists: memory.Zeros[uint32](tables, 2*nodes), watches: make([][]watch, 1)},
	}
	p.hinted = proof != nil && proof.Hinted()
	for n := range node(nodes) {
		p.order.Add(firstScore(n))
	}
	return p
}

// firstScore has the highest nodes justified first, so that the two sides of a pair soon meet.
func firstScore(n node) float64 { return float64(n) / (1 << 40) }

func (p *prover) value(e edge) store.Value { return *store.At(p.values, e) }
func (p *prover) state(e edge) *nodeState  { return store.At(p.nodes, e.Var()) }
func (p *prover) level() store.Level       { return store.Level(len(p.starts)) }

func (p *prover) assign(e edge, why reason) {
	*store.At(p.values, e), *store.At(p.values, e.Not()) = store.True, store.False
	state := p.state(e)
	state.reason, state.level = why, p.level()
	p.trail = append(p.trail, e)
}

func (p *prover) backtrack(to store.Level) {
	if to >= p.level() {
		return
	}
	for _, e := range p.trail[p.starts[to]:] {
		*store.At(p.values, e), *store.At(p.values, e.Not()) = store.Unassigned, store.Unassigned
		p.state(e).phase = !e.Negative()
		if to > store.Root {
			p.offer(e)
		}
	}
	p.head, p.trail, p.starts = min(p.head, p.starts[to]), p.trail[:p.starts[to]], p.starts[:to]
	if to == store.Root {
		p.order.Clear()
	}
}

func (p *prover) offer(e edge) {
	if !p.order.Contains(e.Var()) {
		p.order.Push(e.Var())
	}
}

// answer is what a prover has found out about two edges.
type answer struct {
	verdict verdict
	// If they differ, this has values of some inputs under which they do, whatever the others are.
	example []edge
	spent   ticks
}

// answer logs the equivalence if it holds.
func (p *prover) answer(q query) answer {
	began := p.meter.Stats.Ticks
	p.tidy()
	var result answer
	for _, c := range implications(q.node.Pos(), q.rival) {
		if result.verdict = p.prove(began+q.allowed, c); result.verdict != holds {
			break
		}
		if p.proof != nil {
			p.logLemmas()
			p.proof.Add(c, p.hintsOfProved(c))
		}
	}
	if result.verdict == fails {
		result.example = p.assignedInputs()
	}
	result.spent = p.meter.Stats.Ticks - began
	return result
}

// implications returns the clauses that say that a equals b, which may be a constant.
func implications(a, b edge) []cnf.Clause {
	if b.Var() == 0 {
		return []cnf.Clause{{a ^ b ^ 1}}
	}
	return []cnf.Clause{{a.Not(), b}, {a, b.Not()}}
}

// prove assumes that a clause is false. It gives up at the first conflict after the given tick.
func (p *prover) prove(end ticks, clause []edge) verdict {
	p.backtrack(store.Root)
	for sinceRestart := 0; ; {
		p.meter.Spend(1)
		ok := p.propagate()
		switch {
		case !ok:
			lemma := p.analyze()
			p.citeConflict(lemma)
			p.learn(lemma)
			sinceRestart++
			if p.meter.Stats.Ticks > end {
				return undecided
			}
		case len(p.starts) < len(clause):
			assumed := clause[len(p.starts)].Not()
			if p.value(assumed) == store.False {
				return holds
			}
			p.starts = append(p.starts, len(p.trail))
			if p.value(assumed) == store.Unassigned {
				p.assign(assumed, reason{decided})
			}
		case sinceRestart >= restartInterval:
			sinceRestart = 0
			p.backtrack(store.Level(len(clause)))
		default:
			next := p.nextDecision()
			if next == noEdge {
				return fails
			}
			p.starts = append(p.starts, len(p.trail))
			p.assign(next, reason{decided})
		}
	}
}

func (p *prover) assignedInputs() (inputs []edge) {
	for _, e := range p.trail {
		if p.circuit.gates[e.Var()].kind == free {
			inputs = append(inputs, e)
		}
	}
	return inputs
}

// nextDecision returns an edge that helps to justify a gate, or noEdge if all are justified.
func (p *prover) nextDecision() edge {
	for len(p.order.Items) > 0 {
		n := p.order.Pop()
		p.meter.Stats.Ticks++
		if p.value(n.Pos()) != store.Unassigned {
			continue
		}
		for link := p.nodes[n].readers; link != 0; link = p.readers[link].next {
			if e := p.justifying(p.readers[link].gate, n); e != noEdge {
				return e
			}
		}
	}
	return noEdge
}

// justifying returns the edge of an input without a value that the gate of n asks for, or noEdge.
func (p *prover) justifying(n, input node) edge {
	g := store.At(p.circuit.gates, n)
	output := p.value(g.output(n))
	if output == store.Unassigned || p.nodes[n].level == store.Root { // What holds at the root needs no reason.
		return noEdge
	}
	if g.kind == choice {
		if p.value(g.in[0]) != store.Unassigned {
			return noEdge
		}
		return input.Lit(p.nodes[input].phase)
	}
	wanted := noEdge
	for _, e := range p.circuit.inputs(g) {
		if p.value(e) == store.False {
			return noEdge
		}
		if e.Var() == input {
			wanted = e.Not()
		}
	}
	return wanted
}

// tidy lets the gates fall asleep, or forgets the lemmas, if they have piled up so far that they would slow the next proof down.
func (p *prover) tidy() {
	p.backtrack(store.Root)
	if len(p.words) > maxLemmaWords {
		p.reset()
	} else if len(p.awake) > maxAwake {
		p.sleep()
		p.resetScores()
	}
}

func (p *prover) sleep() {
	p.order.Clear()
	for _, n := range p.awake {
		p.nodes[n].awake = false
		for _, e := range p.circuit.inputs(&p.circuit.gates[n]) {
			p.state(e).readers = 0
		}
	}
	p.meter.Spend(ticks(len(p.awake)))
	p.awake, p.readers = p.awake[:0], p.readers[:1]
}

func (p *prover) resetScores() {
	for _, n := range p.bumped {
		p.order.Update(n, firstScore(n))
	}
	p.bumped, p.step = p.bumped[:0], 1
}

func (p *prover) reset() {
	p.backtrack(store.Root)
	p.forgetLemmas()
	for _, e := range p.trail {
		p.values[e], p.values[e.Not()] = store.Unassigned, store.Unassigned
	}
	p.trail, p.head = p.trail[:0], 0
	p.sleep()
	p.resetScores()
}
