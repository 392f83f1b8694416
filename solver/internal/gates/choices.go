package gates

import (
	"cmp"
	"iter"
	"slices"

	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// ternary is a clause with its highest literal first.
type ternary [3]lit

func (t ternary) signs() uint { return uint(t[0]&1 | t[1]&1<<1 | t[2]&1<<2) }

// A Half is one branch of an if-then-else. It says that A equals B where the condition holds. Its clauses
// do not tell which of the two is the output. A is positive.
type Half struct{ Condition, A, B lit }

// Turned returns the same half with the other variable first.
func (h Half) Turned() Half { return Half{h.Condition, h.B &^ 1, h.A ^ h.B&1} }

// numberedHalf has the same number as its turned form.
type numberedHalf struct {
	Half
	number uint32
}

// findChoices first pairs (¬c ¬x t) with (¬c x ¬t), which say that x equals t if c holds. Two
// such halves with the same x and opposite conditions are an if-then-else.
func (c *Circuit) findChoices(s *store.Store, ternaries []ternary) {
	halves := memory.Make[numberedHalf](s.Tables, 0, 3*len(ternaries))
	defer func() { memory.Free(s.Tables, halves) }()
	byVariables := func(a, b ternary) int { return cmp.Or(int(a[1]|1)-int(b[1]|1), int(a[2]|1)-int(b[2]|1)) }
	for group := range grouped(s, ternaries, func(t ternary) lit { return t[0] }, byVariables) {
		for end := 0; len(group) > 0; group = group[end:] {
			var present uint // by signs
			for end = 0; end < len(group) && byVariables(group[0], group[end]) == 0; end++ {
				present |= 1 << group[end].signs()
			}
			parity := c.addXors(group[0], present)
			if parity {
				continue
			}
			for _, t := range group[:end] {
				for i, guard := range t {
					a, b := t[(i+1)%3], t[(i+2)%3]
					if twin := t.signs() ^ 7 ^ 1<<i; !a.Negative() && present>>twin&1 != 0 {
						h, number := Half{guard.Not(), a, b.Not()}, uint32(len(halves)/2)
						halves = memory.Append(s.Tables, halves, numberedHalf{h, number}, numberedHalf{h.Turned(), number})
					}
				}
			}
		}
	}
	c.pairHalves(s, halves)
}

// pairHalves makes a gate of each half and the nearest one of the opposite condition. All pairs could be too many.
func (c *Circuit) pairHalves(s *store.Store, halves []numberedHalf) {
	listed := make([]bool, len(halves)/2)
	byCondition := func(a, b numberedHalf) int { return int(a.Condition) - int(b.Condition) }
	for group := range grouped(s, halves, func(h numberedHalf) lit { return h.A }, byCondition) {
		for i := 1; i < len(group); i++ {
			yes, no := group[i-1], group[i]
			if yes.Condition != no.Condition.Not() {
				continue
			}
			g := Gate{Output: yes.A, Choice: true}
			c.add(g, yes.Condition, yes.B, no.B)
			begin, end := i-1, i+1
			for begin > 0 && group[begin-1].Condition == yes.Condition {
				begin--
				c.add(g, yes.Condition, group[begin].B, no.B)
			}
			for ; end < len(group) && group[end].Condition == no.Condition; end++ {
				c.add(g, yes.Condition, yes.B, group[end].B)
			}
			for _, h := range group[begin:end] {
				if !listed[h.number] {
					listed[h.number], c.Halves = true, memory.Append(c.tables, c.Halves, h.Half)
				}
			}
		}
	}
}

// addXors takes the set of the signs of all clauses over the variables of t. If those say that each
// variable is the XOR of the others, it adds these three gates.
func (c *Circuit) addXors(t ternary, present uint) bool {
	const evenSigns, oddSigns = 0b01101001, 0b10010110
	x, y, z := t[0]&^1, t[1]&^1, t[2]&^1
	var negated lit
	switch {
	case present&evenSigns == evenSigns:
		negated = 1
	case present&oddSigns != oddSigns:
		return false
	}
	c.add(Gate{Output: x ^ negated, Choice: true}, z, y.Not(), y)
	c.add(Gate{Output: y ^ negated, Choice: true, Again: true}, z, x.Not(), x)
	c.add(Gate{Output: z ^ negated, Choice: true, Again: true}, y, x.Not(), x)
	return true
}

// grouped yields the items of each variable, sorted. It first buckets them by a counting
// sort, which reads memory nearly in order. One large sort or a hash table would not.
func grouped[T ternary | numberedHalf](s *store.Store, items []T, key func(T) lit, order func(a, b T) int) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		ends, placed := memory.Zeros[uint32](s.Tables, len(s.Vars)+1), memory.Zeros[T](s.Tables, len(items))
		defer memory.Free(s.Tables, ends)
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
