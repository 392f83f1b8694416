package fraig

import (
	"math/rand/v2"

	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

const (
	firstRounds = 2
	words       = 4
	patterns    = 64 * words
)

// values has a node's value under each pattern.
type values struct{ a, b, c, d uint64 }

func (v values) and(w values) values { return values{v.a & w.a, v.b & w.b, v.c & w.c, v.d & w.d} }
func (v values) xor(w values) values { return values{v.a ^ w.a, v.b ^ w.b, v.c ^ w.c, v.d ^ w.d} }

func (v values) negatedIf(e edge) values {
	mask := -uint64(e & 1)
	return values{v.a ^ mask, v.b ^ mask, v.c ^ mask, v.d ^ mask}
}

func (v *values) word(pattern int) *uint64 {
	return [words]*uint64{&v.a, &v.b, &v.c, &v.d}[pattern/64]
}

// simulator divides the nodes into classes, whose members have been equal or opposite under all patterns so far.
type simulator struct {
	circuit *graph
	random  *rand.Rand
	meter   *store.Meter
	free    []node
	values  []values // by node
	// leaders has for each node the edge of the lowest node that it has always been equal to.
	leaders []edge
	// followed tells of each leader whether its class has another member.
	followed []bool
	parted   map[parting]edge
}

// parting names the members that leave a class together.
type parting struct {
	leader node
	values values
}

func newSimulator(circuit *graph, s *store.Store, tables *memory.Allocator) *simulator {
	nodes := len(circuit.gates)
	m := &simulator{
		circuit: circuit, random: s.Random, meter: &s.Meter, parted: map[parting]edge{},
		values: memory.Zeros[values](tables, nodes), leaders: memory.Zeros[edge](tables, nodes), followed: memory.Zeros[bool](tables, nodes),
	}
	for n := node(1); int(n) < nodes; n++ {
		if circuit.gates[n].kind == free {
			m.free = append(m.free, n)
		}
	}
	return m
}

func (m *simulator) of(e edge) values { return store.At(m.values, e.Var()).negatedIf(e) }

// shuffle gives the inputs random values. Half of the patterns lean to one value, which differs from input to input,
// since wide gates would seldom change otherwise.
func (m *simulator) shuffle() {
	for _, n := range m.free {
		r := m.random
		few, fewer := r.Uint64()&r.Uint64()&r.Uint64(), r.Uint64()
		lean := -(fewer & 1)
		fewer &= few & r.Uint64()
		m.values[n] = values{r.Uint64(), r.Uint64(), few ^ 0xFFFFFFFF, fewer ^ lean}
		m.meter.Spend(1)
	}
}

// evaluate computes a node from its inputs.
func (m *simulator) evaluate(n node) values {
	g := store.At(m.circuit.gates, n)
	var v values
	switch g.kind {
	case free:
		return m.values[n]
	case pair:
		v = m.of(g.in[0]).and(m.of(g.in[1]))
	case choice:
		otherwise := m.of(g.in[2])
		v = m.of(g.in[1]).xor(otherwise).and(m.of(g.in[0])).xor(otherwise)
	default:
		v = m.of(always)
		for _, e := range m.circuit.inputs(g) {
			v = v.and(m.of(e))
		}
	}
	v = v.negatedIf(g.output(0))
	*store.At(m.values, n) = v
	return v
}

// start forms the first classes. It goes by a hash of several rounds of patterns. If that
// puts unequal nodes together, a later round parts them.
func (m *simulator) start(tables *memory.Allocator) {
	const mix = 0x9e3779b97f4a7c15
	hashes := memory.Zeros[uint64](tables, len(m.values))
	defer memory.Free(tables, hashes)
	for round := range firstRounds {
		m.shuffle()
		for n := node(1); int(n) < len(hashes); n++ {
			v := m.evaluate(n)
			if round == 0 {
				m.leaders[n] = n.Pos() | edge(v.a&1)
			}
			v = v.negatedIf(m.leaders[n])
			h := (hashes[n]^v.a)*mix ^ v.b
			h = ((h^h>>29)*mix^v.c)*mix ^ v.d
			hashes[n] = (h ^ h>>32) * mix
			m.meter.Spend(ticks(n & 1))
		}
	}
	slots := memory.Zeros[node](tables, 2*len(hashes))
	defer memory.Free(tables, slots)
	for n := node(1); int(n) < len(hashes); n++ {
		leader := node(0)
		for slot := hashes[n] >> 32 * uint64(len(slots)) >> 32; hashes[leader] != hashes[n]; slot = (slot + 1) % uint64(len(slots)) {
			if slots[slot] == 0 {
				slots[slot] = n
			}
			leader = slots[slot]
		}
		// Until the end, each leader's entry tells which of its edges was false under the first pattern.
		if leader != n {
			m.leaders[n], m.followed[leader] = m.leaders[leader]^m.leaders[n]&1, true
		}
		m.meter.Spend(1)
	}
	for n, leader := range m.leaders {
		if leader.Var() == node(n) {
			m.leaders[n] &^= 1
		}
	}
}

// refine simulates the present values of the inputs, and splits the classes by the result.
func (m *simulator) refine() {
	clear(m.parted)
	clear(m.followed)
	for n := node(1); int(n) < len(m.values); n++ {
		m.meter.Spend(ticks(n & 1))
		v, leader := m.evaluate(n), *store.At(m.leaders, n)
		if leader.Var() == n {
			continue
		}
		if v != m.of(leader) {
			leader = m.part(n, v)
		}
		if leader.Var() != n {
			*store.At(m.followed, leader.Var()) = true
		}
	}
}

// part moves n out of its class, to those that leave with the same values.
func (m *simulator) part(n node, v values) edge {
	old := m.leaders[n]
	key := parting{old.Var(), v.negatedIf(old)}
	first, ok := m.parted[key]
	if !ok {
		first = old.On(n)
		m.parted[key] = first
	}
	m.leaders[n] = first ^ old&1
	m.meter.Stats.Ticks += 4
	return m.leaders[n]
}

// replay sets the inputs to some counterexamples, at most as many as there are patterns. Those that
// are left over repeat them, with other values for the inputs that do not matter, and with one that does flipped.
func (m *simulator) replay(examples [][]edge) {
	m.shuffle()
	for pattern := range patterns {
		example := examples[pattern%len(examples)]
		flipped := -1
		if pattern >= len(examples) && len(example) > 0 && m.random.Uint32()&1 == 0 {
			flipped = m.random.IntN(len(example))
		}
		for i, e := range example {
			word := m.values[e.Var()].word(pattern)
			*word &^= 1 << (pattern % 64)
			if e.Negative() == (i == flipped) {
				*word |= 1 << (pattern % 64)
			}
		}
		m.meter.Spend(ticks(len(example) / 4))
	}
}
