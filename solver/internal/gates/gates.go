// Package gates reads a circuit back from its Tseitin clauses: AND of any width, and
// if-then-else, of which XOR is a case.
package gates

import (
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

type (
	lit   = store.Lit
	ticks = store.Ticks
)

const (
	maxAndWidth   = 64
	gateFloor     = 1_000_000
	gatePerClause = 10
)

// Footprint is what Find allocates.
var Footprint = store.Footprint{PerVariable: 12, PerClause: 50}

// A Gate says that its output equals a function of its inputs.
type Gate struct {
	Output     lit
	begin, end uint32 // in Circuit.inputs
	Choice     bool   // the inputs are if, then, else; otherwise it is their AND
	// Again says that it is made of the same clauses as the gate before, or of the same long one, with another output.
	Again bool
}

// Circuit is all gates of a formula. A variable may be the output of several, and they may form cycles.
type Circuit struct {
	Gates []Gate
	// Halves has each one that is part of an if-then-else, other than an XOR, once.
	Halves     []Half
	inputs     []lit
	tables     *memory.Allocator
	candidates []lit // scratch
}

// IsXor reports whether one of its gates is an XOR. Each of the three variables is then the output of such a gate.
func (c *Circuit) IsXor(g Gate) bool {
	return g.Choice && c.inputs[g.begin+1] == c.inputs[g.begin+2].Not()
}

// Inputs returns those of one of its gates.
func (c *Circuit) Inputs(g Gate) []store.Lit { return c.inputs[g.begin:g.end] }

// Wires counts the inputs of all gates.
func (c *Circuit) Wires() int { return len(c.inputs) }

// Clauses counts those that its gates are made of. One that several gates have may count more than once.
func (c *Circuit) Clauses() (count int) {
	for _, g := range c.Gates {
		if !g.Again {
			count += 1 + len(c.Inputs(g))
		}
	}
	return count
}

// Free leaves it empty.
func (c *Circuit) Free() {
	memory.Free(c.tables, c.Gates)
	memory.Free(c.tables, c.inputs)
	memory.Free(c.tables, c.Halves)
	c.Gates, c.inputs, c.Halves = nil, nil, nil
}

func (c *Circuit) add(g Gate, inputs ...lit) {
	g.begin, g.end = uint32(len(c.inputs)), uint32(len(c.inputs)+len(inputs))
	c.inputs = memory.Append(c.tables, c.inputs, inputs...)
	c.Gates = memory.Append(c.tables, c.Gates, g)
}

// Find needs the root. The caller frees the circuit.
func Find(s *store.Store) *Circuit {
	c := &Circuit{
		Gates: memory.Make[Gate](s.Tables, 0, 2*s.Irredundant), inputs: memory.Make[lit](s.Tables, 0, 6*s.Irredundant), tables: s.Tables,
	}
	binaries := memory.Zeros[uint32](s.Tables, len(s.Values)) // by literal
	for b := range s.EachBinary {
		binaries[b[0]]++
		binaries[b[1]]++
	}
	ternaries := memory.Make[ternary](s.Tables, 0, s.Irredundant)
	end := s.Stats.Ticks + gateFloor + gatePerClause*ticks(s.Irredundant)
	for literals := range s.EachIrredundant {
		if len(literals) == 3 {
			x, y, z := literals[0], literals[1], literals[2]
			low, high := min(x, y, z), max(x, y, z)
			ternaries = memory.Append(s.Tables, ternaries, ternary{high, x ^ y ^ z ^ low ^ high, low})
		}
		if len(literals) >= 3 && len(literals) <= maxAndWidth+1 && s.Stats.Ticks < end {
			c.findAnds(s, literals, binaries)
		}
	}
	memory.Free(s.Tables, binaries)
	c.findChoices(s, ternaries)
	memory.Free(s.Tables, ternaries)
	c.Gates, c.inputs = memory.Trim(s.Tables, c.Gates), memory.Trim(s.Tables, c.inputs)
	return c
}

// findAnds tries each literal x of (x ¬a ¬b …) as the output, with (¬x a), (¬x b), ….
func (c *Circuit) findAnds(s *store.Store, clause []lit, binaries []uint32) {
	again := false
	for _, x := range clause {
		if int(binaries[x.Not()]) < len(clause)-1 {
			continue
		}
		inputs := c.candidates[:0]
		for _, l := range clause {
			if l == x {
				continue
			}
			if binaries[l.Not()] == 0 || !s.HasBinary(x.Not(), l.Not()) {
				break
			}
			inputs = append(inputs, l.Not())
		}
		c.candidates = inputs
		if len(inputs) == len(clause)-1 {
			c.add(Gate{Output: x, Again: again}, inputs...)
			again = true
		}
	}
}
