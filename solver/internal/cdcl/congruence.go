package cdcl

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Two gates with the same function of the same inputs have equal outputs, which can
// make further gates the same (congruence closure: Biere, Fazekas, Fleury and Froleyks).
// That collapses the parts that two circuits share, with no search at all.

const (
	tableInputs = 3
	// Its tables take more memory than the clauses do.
	maxCongruenceClauses = 2_000_000
)

// function is a gate in normal form: a truth table of a few variables whose first bit
// is 0, or the hash of a wider AND.
type function struct {
	inputs [tableInputs]variable
	table  uint8
	wide   bool
}

type closure struct {
	circuit
	parent  []lit // by literal: a forest of equal literals
	next    []uint32
	uses    []useList // by variable
	useGate []uint32
	known   map[function]knownGate
	pending []uint32
	queued  []bool
	found   []binaryClause
	fixed   uint32 // the units on the trail before this are dealt with
	inputs  []lit  // scratch
}

type knownGate struct {
	gate   uint32
	output lit
}

// useList is a list of gates through closure.next, from 1.
type useList struct{ first, last, length uint32 }

func (k *closure) find(l lit) lit {
	for k.parent[l] != l {
		k.parent[l] = k.parent[k.parent[l]]
		l = k.parent[l]
	}
	return l
}

func (k *closure) inputsOf(gate uint32) []lit {
	return k.circuit.inputs[k.gates[gate].begin:k.gates[gate].end]
}

func (s *Solver) closeCongruence() {
	if s.irredundant > maxCongruenceClauses || !s.hasRoom(footprint{perVariable: 12, perClause: 50}) {
		return
	}
	k := &closure{circuit: s.findGates(), fixed: s.size}
	defer k.free()
	perGate, perInput := memory.Size(80), memory.Size(8)
	extra := perGate*memory.Size(len(k.gates)) + perInput*memory.Size(len(k.circuit.inputs))
	if len(k.gates) == 0 || !s.hasRoom(footprint{perVariable: 20, extra: extra}) {
		return
	}
	k.parent, k.uses, k.queued = make([]lit, len(s.values)), make([]useList, len(s.vars)), make([]bool, len(k.gates))
	k.next, k.useGate = make([]uint32, 1, len(k.circuit.inputs)+1), make([]uint32, 1, len(k.circuit.inputs)+1)
	k.known = make(map[function]knownGate, len(k.gates))
	for l := range k.parent {
		k.parent[l] = lit(l)
	}
	for gate := range uint32(len(k.gates)) {
		for _, l := range k.inputsOf(gate) {
			use := uint32(len(k.next))
			k.next, k.useGate = append(k.next, 0), append(k.useGate, gate)
			k.join(l.Var(), useList{use, use, 1})
		}
		k.pending, k.queued[gate] = append(k.pending, gate), true
		s.spend(2)
	}
	for i := 0; i < len(k.pending) && s.propagateRoot(); i++ {
		for ; k.fixed < s.size; k.fixed++ {
			k.revisit(s.stack[k.fixed].Var())
		}
		k.queued[k.pending[i]] = false
		s.visitGate(k, k.pending[i])
		s.spend(4)
	}
	for i := range k.found {
		s.addAtRoot(k.found[i][:])
	}
}

func (k *closure) join(v variable, more useList) {
	switch list := &k.uses[v]; {
	case list.length == 0:
		*list = more
	case more.length > 0:
		k.next[list.last], list.last, list.length = more.first, more.last, list.length+more.length
	}
}

func (k *closure) revisit(v variable) {
	for use := k.uses[v].first; use != 0; use = k.next[use] {
		if gate := k.useGate[use]; !k.queued[gate] {
			k.pending, k.queued[gate] = append(k.pending, gate), true
		}
	}
}

func (s *Solver) visitGate(k *closure, gate uint32) {
	g := k.gates[gate]
	inputs, possible := s.presentInputs(k, gate, k.inputs[:0])
	k.inputs = inputs
	var f function
	switch {
	case !possible:
		s.conclude(k, g.output.Not())
		return
	case len(inputs) > tableInputs:
		f.wide = true
		for i, l := range inputs {
			f.inputs[i%tableInputs] = f.inputs[i%tableInputs]*0x9e3779b1 + variable(l)
		}
	default:
		if f = s.tabulate(inputs, g.choice); f.table&1 != 0 {
			f.table, g.output = ^f.table, g.output.Not()
		}
		if f.table == 0 {
			s.conclude(k, g.output.Not())
			return
		}
		if i := slices.Index(inputTables[:tableInputs], table(f.table)*0x01010101); i >= 0 {
			s.merge(k, g.output, f.inputs[i].Pos())
			return
		}
	}
	other, ok := k.known[f]
	if !ok {
		k.known[f] = knownGate{gate, g.output}
		return
	}
	if f.wide {
		if same, possible := s.presentInputs(k, other.gate, nil); !possible || !slices.Equal(same, inputs) {
			return
		}
	}
	s.merge(k, g.output, other.output)
}

// presentInputs appends their representatives. For an AND it sorts them and leaves out
// the true and the repeated ones, or reports false if they cannot all be true.
func (s *Solver) presentInputs(k *closure, gate uint32, to []lit) (inputs []lit, possible bool) {
	choice := k.gates[gate].choice
	for _, l := range k.inputsOf(gate) {
		if l = k.find(l); choice || s.value(l) == unassigned {
			to = append(to, l)
		} else if s.value(l) == isFalse {
			return to, false
		}
	}
	if choice {
		return to, true
	}
	slices.Sort(to)
	to = slices.Compact(to)
	for i := 1; i < len(to); i++ {
		if to[i] == to[i-1].Not() {
			return to, false
		}
	}
	return to, true
}

func (s *Solver) tabulate(inputs []lit, choice bool) function {
	f := function{inputs: [...]variable{noVar, noVar, noVar}}
	for i, l := range inputs {
		if s.value(l) == unassigned && !slices.Contains(f.inputs[:i], l.Var()) {
			f.inputs[i] = l.Var()
		}
	}
	slices.Sort(f.inputs[:])
	tables := [tableInputs]uint8{0xFF, 0xFF, 0xFF}
	for i, l := range inputs {
		if value := s.value(l); value == isFalse {
			tables[i] = 0
		} else if value == unassigned {
			tables[i] = uint8(inputTables[slices.Index(f.inputs[:], l.Var())]) ^ -uint8(l&1)
		}
	}
	if f.table = tables[0] & tables[1] & tables[2]; choice {
		f.table = tables[0]&tables[1] | ^tables[0]&tables[2]
	}
	return f
}

// logByInputs logs a clause that propagation gives once the gate's present inputs have values.
func (s *Solver) logByInputs(k *closure, c ...lit) {
	if s.config.Proof == nil || s.inconsistent {
		return
	}
	var cases []cnf.Var
	for _, l := range k.inputs {
		if len(k.inputs) <= tableInputs && s.value(l) == unassigned {
			cases = append(cases, s.names.outer[l.Var()])
		}
	}
	cnf.AddByCases(s.config.Proof, s.names.external(c), cases)
}

func (s *Solver) conclude(k *closure, unit lit) {
	if s.value(unit) != isTrue {
		s.logByInputs(k, unit)
		s.learnUnit(unit)
		s.fired.congruent++
	}
}

func (s *Solver) merge(k *closure, a, b lit) {
	if a, b = k.find(a), k.find(b); a == b || s.value(a) != unassigned && s.value(a) == s.value(b) {
		return
	}
	if a == b.Not() {
		s.conclude(k, a)
		s.conclude(k, b)
		return
	}
	for _, c := range [...]binaryClause{{a, b.Not()}, {a.Not(), b}} {
		s.logByInputs(k, c[:]...)
		k.found = append(k.found, c)
	}
	s.fired.congruent++
	// A literal with a value stays on top, so that its equals count as constants.
	if s.value(b) != unassigned || s.value(a) == unassigned && k.uses[a.Var()].length < k.uses[b.Var()].length {
		a, b = b, a
	}
	k.parent[b], k.parent[b.Not()] = a, a.Not()
	k.revisit(b.Var())
	k.join(a.Var(), k.uses[b.Var()])
	k.uses[b.Var()] = useList{}
}
