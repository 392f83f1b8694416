package cdcl

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/magpie-sat/magpie/internal/hugepage"
)

// Gates are read back from their Tseitin clauses: AND of any width, and if-then-else,
// of which XOR is a case.

const maxAndWidth = 64

// A circuitGate says that its output equals a function of its inputs.
type circuitGate struct {
	output     lit
	begin, end uint32 // in circuit.inputs
	choice     bool   // the inputs are if, then, else; otherwise it is their AND
}

type circuit struct {
	gates  []circuitGate
	inputs []lit
}

func (c *circuit) add(output lit, choice bool, inputs ...lit) {
	begin := uint32(len(c.inputs))
	c.inputs = append(c.inputs, inputs...)
	c.gates = append(c.gates, circuitGate{output, begin, uint32(len(c.inputs)), choice})
}

// clauseSet holds clauses of two or three literals. An empty slot is all zero, which no clause is.
type clauseSet [][3]lit

func newClauseSet(clauses int) clauseSet {
	slots := 1 << bits.Len(uint(clauses+clauses/4))
	return hugepage.Make[[3]lit](slots, slots)
}

// slot returns the clause in order, and its place. A binary clause has a literal twice.
func (t clauseSet) slot(a, b, c lit) ([3]lit, *[3]lit) {
	low, high := min(a, b, c), max(a, b, c)
	key := [3]lit{low, a ^ b ^ c ^ low ^ high, high}
	hash := (uint64(key[0])<<32 | uint64(key[1])) * 0x9e3779b97f4a7c15
	hash = (hash>>32 ^ hash + uint64(high)) * 0xbf58476d1ce4e5b9
	for i := hash >> 32; ; i++ {
		if slot := &t[i&uint64(len(t)-1)]; *slot == key || *slot == [3]lit{} {
			return key, slot
		}
	}
}

func (t clauseSet) add(a, b, c lit) {
	key, slot := t.slot(a, b, c)
	*slot = key
}

func (t clauseSet) has(a, b, c lit) bool {
	key, slot := t.slot(a, b, c)
	return *slot == key
}

// findGates needs the root.
func (s *Solver) findGates() (c circuit) {
	binaries := make([]uint32, len(s.values)) // by literal
	total := 0
	for b := range s.eachBinary {
		binaries[b[0]]++
		binaries[b[1]]++
		total++
	}
	pairs := newClauseSet(total)
	for b := range s.eachBinary {
		pairs.add(min(b[0], b[1]), max(b[0], b[1]), max(b[0], b[1]))
	}
	ternaries := hugepage.Make[[3]lit](0, s.irredundant)
	c = circuit{hugepage.Make[circuitGate](0, 2*s.irredundant), hugepage.Make[lit](0, 6*s.irredundant)}
	for literals := range s.eachIrredundant {
		if len(literals) == 3 {
			ternaries = append(ternaries, [3]lit(literals))
		}
		if len(literals) >= 3 && len(literals) <= maxAndWidth+1 {
			s.findAnds(&c, literals, pairs, binaries)
		}
	}
	s.findChoices(&c, ternaries)
	return c
}

// findAnds tries each literal x of (x ¬a ¬b …) as the output, with (¬x a), (¬x b), ….
func (s *Solver) findAnds(c *circuit, clause []lit, pairs clauseSet, binaries []uint32) {
	for _, x := range clause {
		if int(binaries[x.Not()]) < len(clause)-1 {
			continue
		}
		inputs := s.analysis.learned[:0]
		for _, l := range clause {
			if l == x {
				continue
			}
			s.stats.Ticks++
			if high := max(x, l).Not(); !pairs.has(min(x, l).Not(), high, high) {
				break
			}
			inputs = append(inputs, l.Not())
		}
		if s.analysis.learned = inputs; len(inputs) == len(clause)-1 {
			c.add(x, false, inputs...)
		}
	}
}

// A halfChoice says that output equals input where the condition holds.
type halfChoice struct{ output, condition, input lit }

// findChoices pairs (¬c ¬x t) with (¬c x ¬t), and two such pairs under opposite conditions.
func (s *Solver) findChoices(c *circuit, ternaries [][3]lit) {
	set := newClauseSet(len(ternaries))
	for _, t := range ternaries {
		set.add(t[0], t[1], t[2])
		s.spend(1)
	}
	halves := hugepage.Make[halfChoice](0, 3*len(ternaries))
	for _, t := range ternaries {
		for i, guard := range t {
			a, b := min(t[(i+1)%3], t[(i+2)%3]), max(t[(i+1)%3], t[(i+2)%3])
			if !a.Negative() && set.has(guard, a.Not(), b.Not()) {
				halves = append(halves, halfChoice{a, guard.Not(), b.Not()}, halfChoice{b &^ 1, guard.Not(), a.Not() ^ b&1})
			}
		}
		s.spend(2)
	}
	slices.SortFunc(halves, func(a, b halfChoice) int {
		s.spend(0)
		return cmp.Compare(makeKey(uint32(a.output), uint32(a.condition)), makeKey(uint32(b.output), uint32(b.condition)))
	})
	for i := 1; i < len(halves); i++ {
		if yes, no := halves[i-1], halves[i]; yes.output == no.output && yes.condition == no.condition.Not() {
			c.add(yes.output, true, yes.condition, yes.input, no.input)
		}
		s.spend(2)
	}
}
