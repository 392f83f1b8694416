package inprocess

import (
	"cmp"
	"iter"
	"slices"

	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Gates are read back from their Tseitin clauses: AND of any width, and if-then-else,
// of which XOR is a case.

const (
	maxAndWidth   = 64
	gateFloor     = 1_000_000
	gatePerClause = 10
)

// A circuitGate says that its output equals a function of its inputs.
type circuitGate struct {
	output     lit
	begin, end uint32 // in circuit.inputs
	choice     bool   // the inputs are if, then, else; otherwise it is their AND
}

type circuit struct {
	gates      []circuitGate
	inputs     []lit
	tables     *memory.Allocator
	candidates []lit // scratch
}

func (c *circuit) free() {
	memory.Free(c.tables, c.gates)
	memory.Free(c.tables, c.inputs)
}

func (c *circuit) add(output lit, choice bool, inputs ...lit) {
	begin := uint32(len(c.inputs))
	c.inputs = memory.Append(c.tables, c.inputs, inputs...)
	c.gates = memory.Append(c.tables, c.gates, circuitGate{output, begin, uint32(len(c.inputs)), choice})
}

// findGates needs the root. The caller frees the circuit.
func findGates(s *store.Store) circuit {
	c := circuit{
		gates: memory.Make[circuitGate](s.Tables, 0, 2*s.Irredundant), inputs: memory.Make[lit](s.Tables, 0, 6*s.Irredundant), tables: s.Tables,
	}
	binaries := make([]uint32, len(s.Values)) // by literal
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
	c.findChoices(s, ternaries)
	memory.Free(s.Tables, ternaries)
	return c
}

// findAnds tries each literal x of (x ¬a ¬b …) as the output, with (¬x a), (¬x b), ….
func (c *circuit) findAnds(s *store.Store, clause []lit, binaries []uint32) {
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
			c.add(x, false, inputs...)
		}
	}
}

// ternary is a clause with its highest literal first.
type ternary [3]lit

func (t ternary) signs() uint { return uint(t[0]&1 | t[1]&1<<1 | t[2]&1<<2) }

// A halfChoice is one branch of an if-then-else. It says that output equals input where the condition holds.
type halfChoice struct{ output, condition, input lit }

// findChoices first pairs (¬c ¬x t) with (¬c x ¬t), which say that x equals t if c holds. Two
// such halves with the same x and opposite conditions are an if-then-else.
func (c *circuit) findChoices(s *store.Store, ternaries []ternary) {
	halves := memory.Make[halfChoice](s.Tables, 0, 3*len(ternaries))
	defer func() { memory.Free(s.Tables, halves) }()
	byVariables := func(a, b ternary) int { return cmp.Or(int(a[1]|1)-int(b[1]|1), int(a[2]|1)-int(b[2]|1)) }
	for group := range grouped(s, ternaries, func(t ternary) lit { return t[0] }, byVariables) {
		for end := 0; len(group) > 0; group = group[end:] {
			var present uint // by signs
			for end = 0; end < len(group) && byVariables(group[0], group[end]) == 0; end++ {
				present |= 1 << group[end].signs()
			}
			for _, t := range group[:end] {
				for i, guard := range t {
					a, b := t[(i+1)%3], t[(i+2)%3]
					if twin := t.signs() ^ 7 ^ 1<<i; !a.Negative() && present>>twin&1 != 0 {
						halves = memory.Append(s.Tables, halves, halfChoice{a, guard.Not(), b.Not()}, halfChoice{b &^ 1, guard.Not(), a.Not() ^ b&1})
					}
				}
			}
		}
	}
	byCondition := func(a, b halfChoice) int { return int(a.condition) - int(b.condition) }
	for group := range grouped(s, halves, func(h halfChoice) lit { return h.output }, byCondition) {
		for i := 1; i < len(group); i++ {
			if yes, no := group[i-1], group[i]; yes.condition == no.condition.Not() {
				c.add(yes.output, true, yes.condition, yes.input, no.input)
			}
		}
	}
}

// grouped yields the items of each variable, sorted. It first buckets them by a counting
// sort, which reads memory nearly in order. One large sort or a hash table would not.
func grouped[T ternary | halfChoice](s *store.Store, items []T, key func(T) lit, order func(a, b T) int) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		ends, placed := make([]uint32, len(s.Vars)+1), memory.Zeros[T](s.Tables, len(items))
		defer memory.Free(s.Tables, placed)
		for _, item := range items {
			ends[key(item).Var()+1]++
		}
		for v := range s.Vars {
			ends[v+1] += ends[v]
		}
		for _, item := range items {
			v := key(item).Var()
			placed[ends[v]] = item
			ends[v]++
			s.Spend(1)
		}
		begin := uint32(0)
		for _, end := range ends[:len(s.Vars)] {
			if group := placed[begin:end]; len(group) > 1 {
				slices.SortFunc(group, order)
				s.Spend(ticks(len(group)))
				if !yield(group) {
					return
				}
			}
			begin = end
		}
	}
}
