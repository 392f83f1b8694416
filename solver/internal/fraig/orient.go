package fraig

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/gates"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// The clauses do not always say which variable of a gate is its output, or to which if-then-else a half belongs.
// So the circuit is peeled from its outputs: a variable goes when all that is left of it is one
// definition (Iser, Manthey and Sinz). Only if there is no such variable does the highest one go instead.

// piece numbers the circuit's gates from 1, and its halves after those. An if-then-else counts only as its halves,
// and gates that are made of the same clauses count as one, the first.
type piece uint32

// definition is an AND or an XOR, or two halves, or nothing.
type definition [2]piece

type peeledVar struct {
	pieces     uint32 // that mention it and are not gone
	definition definition
	wanted     bool // It is in a piece.
	peeled     bool
}

type peeling struct {
	store   *store.Store
	circuit *gates.Circuit
	vars    []peeledVar
	ends    []uint32 // of each variable's pieces in listed
	listed  []piece  // those that could define each variable
	gone    []bool   // by piece
	ready   []store.Var
	order   []store.Var
	members []store.Lit // scratch
}

// orient returns a graph of the circuit's gates, with at most one for each variable.
func orient(s *store.Store, circuit *gates.Circuit, tables *memory.Allocator) (graph, numbering) {
	own := tables.Child()
	defer own.Close()
	p := peeling{
		store: s, circuit: circuit, vars: memory.Zeros[peeledVar](own, len(s.Vars)), ends: memory.Zeros[uint32](own, len(s.Vars)+1),
		gone: make([]bool, 1+len(circuit.Gates)+len(circuit.Halves)), order: memory.Make[store.Var](own, len(s.Vars), 0),
	}
	p.list(own)
	for _, forced := range [...]bool{false, true} {
		for v := store.Var(len(s.Vars)); v > 0; v-- {
			p.peel(v-1, forced)
			for len(p.ready) > 0 {
				next := p.ready[len(p.ready)-1]
				p.ready = p.ready[:len(p.ready)-1]
				p.peel(next, false)
			}
		}
	}
	return p.build(tables)
}

func (p *peeling) isHalf(id piece) bool { return int(id) > len(p.circuit.Gates) }

// halfOf returns a half with v first.
func (p *peeling) halfOf(id piece, v store.Var) gates.Half {
	h := p.circuit.Halves[int(id)-1-len(p.circuit.Gates)]
	if h.A.Var() != v {
		return h.Turned()
	}
	return h
}

func (p *peeling) first(id piece) piece {
	for !p.isHalf(id) && p.circuit.Gates[id-1].Again {
		id--
	}
	return id
}

// membersOf returns a literal of each variable of a piece, until the next call. It could define so many of the first.
func (p *peeling) membersOf(id piece) (members []store.Lit, outputs int) {
	if p.isHalf(id) {
		h := p.halfOf(id, store.NoVar)
		p.members = append(p.members[:0], h.A, h.B, h.Condition)
		return p.members, 2
	}
	g := p.circuit.Gates[id-1]
	p.members = append(append(p.members[:0], g.Output), p.circuit.Inputs(g)...)
	switch {
	case !g.Choice:
		return p.members, 1
	case p.circuit.IsXor(g):
		return p.members[:3], 1
	default:
		return nil, 0
	}
}

func (p *peeling) list(tables *memory.Allocator) {
	for id := piece(1); int(id) < len(p.gone); id++ {
		members, outputs := p.membersOf(id)
		for i, l := range members {
			if p.first(id) == id {
				p.vars[l.Var()].pieces++
				p.vars[l.Var()].wanted = true
			}
			if i < outputs {
				p.ends[l.Var()+1]++
			}
		}
		p.store.Spend(1)
	}
	for v := range p.vars {
		p.ends[v+1] += p.ends[v]
	}
	p.listed = memory.Zeros[piece](tables, int(p.ends[len(p.vars)]))
	for id := piece(1); int(id) < len(p.gone); id++ {
		members, outputs := p.membersOf(id)
		for _, l := range members[:outputs] {
			p.listed[p.ends[l.Var()]] = id
			p.ends[l.Var()]++
		}
		p.store.Spend(1)
	}
}

func (p *peeling) piecesOf(v store.Var) []piece {
	if v == 0 {
		return p.listed[:p.ends[0]]
	}
	return p.listed[p.ends[v-1]:p.ends[v]]
}

// define looks among the pieces of v that are not gone, and returns how many it has taken.
func (p *peeling) define(v store.Var) (d definition, taken uint32) {
	for _, id := range p.piecesOf(v) {
		switch {
		case p.gone[p.first(id)]:
		case !p.isHalf(id):
			return definition{id}, 1
		case d[0] == 0:
			d[0] = id
		case p.halfOf(id, v).Condition == p.halfOf(d[0], v).Condition.Not():
			return definition{d[0], id}, 2
		}
	}
	return definition{}, 0
}

// peel takes v off the circuit if nothing else uses it, or if it is forced to.
func (p *peeling) peel(v store.Var, forced bool) {
	state := &p.vars[v]
	if state.peeled || !state.wanted || state.pieces > 2 && !forced {
		return
	}
	d, taken := p.define(v)
	if taken < state.pieces && !forced {
		return
	}
	if p.belowAllPeeled(d[0]) && p.belowAllPeeled(d[1]) {
		state.definition = d
	}
	state.peeled, p.order = true, append(p.order, v)
	for _, id := range p.piecesOf(v) {
		p.drop(p.first(id))
	}
	p.store.Spend(2)
}

// belowAllPeeled is false for a piece with an input that was forced off, as that comes later in the graph.
func (p *peeling) belowAllPeeled(id piece) bool {
	if id == 0 {
		return true
	}
	members, _ := p.membersOf(id)
	return !slices.ContainsFunc(members, func(l store.Lit) bool { return p.vars[l.Var()].peeled })
}

func (p *peeling) drop(id piece) {
	if p.gone[id] {
		return
	}
	p.gone[id] = true
	members, _ := p.membersOf(id)
	for _, l := range members {
		state := &p.vars[l.Var()]
		state.pieces--
		if state.pieces <= 2 && !state.peeled {
			p.ready = append(p.ready, l.Var())
		}
	}
}

// build numbers the variables in the reverse of the order of peeling.
func (p *peeling) build(tables *memory.Allocator) (graph, numbering) {
	nodes := len(p.order) + 1
	c := graph{gates: memory.Make[gate](tables, nodes, 0)[:1], wires: memory.Make[edge](tables, 0, p.circuit.Wires())}
	literals := numbering(memory.Make[store.Lit](tables, nodes, 0)[:1])
	numbers := p.ends // They are not needed any more.
	for _, v := range slices.Backward(p.order) {
		numbers[v], literals = uint32(len(c.gates)), append(literals, v.Pos())
		output, inputs, isChoice := p.spell(v)
		for i, l := range inputs {
			inputs[i] = l.On(node(numbers[l.Var()]))
		}
		var g gate
		if isChoice {
			g = gate{in: [3]edge(inputs), kind: choice}
		} else if len(inputs) > 0 {
			g = c.and(tables, inputs)
		}
		g.negated = output.Negative()
		c.gates = append(c.gates, g)
		p.store.Spend(1)
	}
	return c, literals
}

// spell returns the definition of v as a gate. It has no inputs if there is none.
func (p *peeling) spell(v store.Var) (output store.Lit, inputs []store.Lit, isChoice bool) {
	d := p.vars[v].definition
	switch {
	case d[0] == 0:
		return v.Pos(), nil, false
	case p.isHalf(d[0]):
		yes, no := p.halfOf(d[0], v), p.halfOf(d[1], v)
		return v.Pos(), append(p.members[:0], yes.Condition, yes.B, no.B), true
	}
	g := p.circuit.Gates[d[0]-1]
	return g.Output, append(p.members[:0], p.circuit.Inputs(g)...), g.Choice
}
