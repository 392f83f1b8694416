package inprocess

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/gates"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Two gates with the same function of the same inputs have equal outputs, which can
// make further gates the same (congruence closure: Biere, Fazekas, Fleury and Froleyks).
// That collapses the parts that two circuits share, with no search at all.

const tableInputs = 3

// inputTables has the truth table of each input, with a bit for each assignment to all of them.
var inputTables = [tableInputs]uint8{0xAA, 0xCC, 0xF0}

// closure is the state of one turn.
type closure struct {
	store         *store.Store
	tables        *memory.Allocator
	tally         *tally
	circuit       *gates.Circuit
	parent        []lit     // by literal: a forest of equal literals
	uses          []useList // by variable
	links         []use
	known         gateTable
	pending       []uint32 // a ring, in which so many gates are waiting, from next on
	next, waiting int
	queued        []bool
	found         []store.BinaryClause
	changed       bool   // a unit or an equivalence was found
	fixed         uint32 // the units on the trail before this are dealt with
	inputs        []lit  // scratch
}

// useList is a linked list of gates. Its indices are into closure.links, where 0 ends a list.
type useList struct{ first, last, length uint32 }

type use struct{ gate, next uint32 }

func (k *closure) find(l lit) lit {
	for k.parent[l] != l {
		k.parent[l] = k.parent[k.parent[l]]
		l = k.parent[l]
	}
	return l
}

func (k *closure) inputsOf(gate uint32) []lit {
	return k.circuit.Inputs(k.circuit.Gates[gate])
}

// closeOver reports whether it has found a unit or an equivalence, and counts those.
func closeOver(s *store.Store, circuit *gates.Circuit, found *tally) bool {
	perGate, perInput := memory.Size(80), memory.Size(8)
	extra := perGate*memory.Size(len(circuit.Gates)) + perInput*memory.Size(circuit.Wires())
	if !s.HasRoom(store.Footprint{PerVariable: 20, Extra: extra}) {
		return false
	}
	k := &closure{store: s, tables: s.Tables.Child(), tally: found, circuit: circuit, fixed: s.Size}
	defer k.tables.Close()
	k.index()
	k.close()
	return k.changed
}

// index lists the gates of each variable, and queues all gates.
func (k *closure) index() {
	s := k.store
	k.parent, k.uses = memory.Zeros[lit](k.tables, len(s.Values)), memory.Zeros[useList](k.tables, len(s.Vars))
	k.links = memory.Make[use](k.tables, k.circuit.Wires()+1, 0)[:1]
	k.pending, k.queued = memory.Zeros[uint32](k.tables, len(k.circuit.Gates)), memory.Zeros[bool](k.tables, len(k.circuit.Gates))
	k.known = newGateTable(k.tables, len(k.circuit.Gates))
	for l := range k.parent {
		k.parent[l] = lit(l)
	}
	for gate := range uint32(len(k.circuit.Gates)) {
		for _, l := range k.inputsOf(gate) {
			link := uint32(len(k.links))
			k.links = append(k.links, use{gate: gate})
			k.join(l.Var(), useList{link, link, 1})
		}
		k.enqueue(gate)
		s.Spend(2)
	}
}

// close visits gates until no more become equal, and then adds the equivalences as clauses.
func (k *closure) close() {
	s := k.store
	for k.waiting > 0 {
		s.PropagateRoot()
		if s.Inconsistent {
			break
		}
		for ; k.fixed < s.Size; k.fixed++ {
			k.revisit(s.Literals[k.fixed].Var())
		}
		gate := k.pending[k.next]
		k.queued[gate], k.next, k.waiting = false, (k.next+1)%len(k.pending), k.waiting-1
		k.visitGate(gate)
		s.Spend(4)
	}
	for i := range k.found {
		s.AddAtRoot(k.found[i][:])
	}
}

func (k *closure) join(v variable, more useList) {
	switch list := &k.uses[v]; {
	case list.length == 0:
		*list = more
	case more.length > 0:
		k.links[list.last].next, list.last, list.length = more.first, more.last, list.length+more.length
	}
}

func (k *closure) enqueue(gate uint32) {
	k.pending[(k.next+k.waiting)%len(k.pending)], k.queued[gate] = gate, true
	k.waiting++
}

// revisit queues the gates that have v as an input.
func (k *closure) revisit(v variable) {
	for link := k.uses[v].first; link != 0; link = k.links[link].next {
		if gate := k.links[link].gate; !k.queued[gate] {
			k.enqueue(gate)
		}
	}
}

// visitGate looks at a gate under the equivalences and units so far. Its output may turn out to
// be constant, equal to an input, or equal to that of another gate.
func (k *closure) visitGate(gate uint32) {
	g := k.circuit.Gates[gate]
	inputs, possible := k.presentInputs(gate, k.inputs[:0])
	k.inputs = inputs
	var f function
	switch {
	case !possible:
		k.conclude(g.Output.Not())
		return
	case len(inputs) > tableInputs:
		f.wide = true
		for i, l := range inputs {
			f.inputs[i%tableInputs] = f.inputs[i%tableInputs]*0x9e3779b1 + variable(l)
		}
	default:
		f = k.tabulate(inputs, g.Choice)
		if f.table&1 != 0 {
			f.table, g.Output = ^f.table, g.Output.Not()
		}
		if f.table == 0 {
			k.conclude(g.Output.Not())
			return
		}
		if i := slices.Index(inputTables[:], f.table); i >= 0 {
			k.merge(g.Output, f.inputs[i].Pos())
			return
		}
	}
	other, ok := k.known.findOrAdd(knownGate{f, gate, g.Output})
	if !ok {
		return
	}
	if f.wide {
		if same, possible := k.presentInputs(other.gate, nil); !possible || !slices.Equal(same, inputs) {
			return
		}
	}
	k.merge(g.Output, other.output)
}

// presentInputs appends their representatives. For an AND it sorts them and leaves out
// the true and the repeated ones, or reports false if they cannot all be true.
func (k *closure) presentInputs(gate uint32, to []lit) (inputs []lit, possible bool) {
	s := k.store
	choice := k.circuit.Gates[gate].Choice
	for _, l := range k.inputsOf(gate) {
		l = k.find(l)
		if choice || s.Value(l) == store.Unassigned {
			to = append(to, l)
		} else if s.Value(l) == store.False {
			return to, false
		}
	}
	if choice {
		return to, true
	}
	slices.Sort(to)
	to = slices.Compact(to)
	return to, !cnf.HasOpposites(to)
}

func (k *closure) tabulate(inputs []lit, choice bool) function {
	s := k.store
	f := function{inputs: [...]variable{store.NoVar, store.NoVar, store.NoVar}}
	for i, l := range inputs {
		if s.Value(l) == store.Unassigned && !slices.Contains(f.inputs[:i], l.Var()) {
			f.inputs[i] = l.Var()
		}
	}
	slices.Sort(f.inputs[:])
	tables := [tableInputs]uint8{0xFF, 0xFF, 0xFF}
	for i, l := range inputs {
		if value := s.Value(l); value == store.False {
			tables[i] = 0
		} else if value == store.Unassigned {
			tables[i] = inputTables[slices.Index(f.inputs[:], l.Var())] ^ -uint8(l&1)
		}
	}
	f.table = tables[0] & tables[1] & tables[2]
	if choice {
		f.table = tables[0]&tables[1] | ^tables[0]&tables[2]
	}
	return f
}

// logByInputs logs a clause that propagation gives once the gate's present inputs have values.
func (k *closure) logByInputs(c ...lit) {
	s := k.store
	if !s.Proof.Wanted() {
		return
	}
	var cases []cnf.Var
	for _, l := range k.inputs {
		if len(k.inputs) <= tableInputs && s.Value(l) == store.Unassigned {
			cases = append(cases, s.Names.Outer[l.Var()])
		}
	}
	cnf.AddByCases(s.Config.Proof, s.Names.External(c), cases)
}

func (k *closure) conclude(unit lit) {
	s := k.store
	if s.Value(unit) != store.True {
		k.logByInputs(unit)
		s.LearnUnit(unit)
		k.changed = true
		k.tally.achieved++
	}
}

func (k *closure) merge(a, b lit) {
	s := k.store
	a, b = k.find(a), k.find(b)
	if a == b || s.Value(a) != store.Unassigned && s.Value(a) == s.Value(b) {
		return
	}
	if a == b.Not() {
		k.conclude(a)
		k.conclude(b)
		return
	}
	for _, c := range [...]store.BinaryClause{{a, b.Not()}, {a.Not(), b}} {
		k.logByInputs(c[:]...)
		k.found = append(k.found, c)
	}
	k.changed = true
	k.tally.achieved++
	// A literal with a value becomes the representative, so that its equals count as constants.
	if s.Value(b) != store.Unassigned || s.Value(a) == store.Unassigned && k.uses[a.Var()].length < k.uses[b.Var()].length {
		a, b = b, a
	}
	k.parent[b], k.parent[b.Not()] = a, a.Not()
	k.revisit(b.Var())
	k.join(a.Var(), k.uses[b.Var()])
	k.uses[b.Var()] = useList{}
}
