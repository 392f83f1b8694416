package dpll

import "github.com/magpie-sat/magpie/internal/cnf"

// value is the truth of a literal. The sum of two is negative exactly when the
// clause of those two is unit or false, which takes one test to find out.
type value int8

const (
	isFalse    value = -1
	unassigned value = 0
	isTrue     value = 1
)

type trail struct {
	values []value // by literal
	stack  []cnf.Lit
	size   int
	head   int     // the literals before it are counted in open
	open   []int32 // by long clause: its literals that are not false
}

func newTrail(k *clauses) trail {
	t := trail{values: make([]value, 2*k.vars), stack: make([]cnf.Lit, k.vars), open: make([]int32, len(k.long))}
	for id, c := range k.long {
		t.open[id] = int32(len(c))
	}
	return t
}

// assume makes l true and propagates. It reports false for a conflict, after
// which the caller must undo.
func (s *Solver) assume(l cnf.Lit) bool {
	if s.values[l] != unassigned {
		return s.values[l] == isTrue
	}
	s.assign(l)
	start := s.head
	work, ok := s.propagate()
	s.stats.Propagations += int64(s.head - start)
	s.spend(work / entriesPerTick)
	return ok
}

// Short lists in cache make an entry cheaper than the memory access that a tick stands for.
const entriesPerTick = 4

func (t *trail) assign(l cnf.Lit) {
	t.values[l], t.values[l.Not()] = isTrue, isFalse
	t.stack[t.size] = l
	t.size++
}

func (s *Solver) propagate() (work int, ok bool) {
	values := s.values
	for s.head < s.size {
		o := &s.clauses.of[s.stack[s.head].Not()]
		s.head++
		work += entriesPerTick + len(o.binary) + len(o.ternary) + len(o.long)
		if len(o.long) > 0 {
			ok := s.propagateLong(o.long)
			if !ok {
				return work, false
			}
		}
		for _, other := range o.binary {
			if v := values[other]; v == isFalse {
				return work, false
			} else if v == unassigned {
				s.assign(other)
			}
		}
		for _, p := range o.ternary {
			a := values[p.a]
			sum := a + values[p.b]
			if sum >= 0 {
				continue
			}
			if sum < isFalse {
				return work, false
			}
			// A false value is all ones, so this picks b just when a is false, without a branch.
			s.assign(p.a ^ (p.a^p.b)&cnf.Lit(a))
		}
	}
	return work, true
}

// propagateLong counts every clause down even after a conflict, as undo counts all up.
func (s *Solver) propagateLong(ids []longID) bool {
	ok := true
	for _, id := range ids {
		s.open[id]--
		if s.open[id] <= 1 && ok {
			ok = s.assignLast(s.clauses.long[id])
		}
	}
	return ok
}

// assignLast handles a clause in which at most one literal is not false.
func (s *Solver) assignLast(c cnf.Clause) bool {
	for _, l := range c {
		if s.values[l] != isFalse {
			if s.values[l] == unassigned {
				s.assign(l)
			}
			return true
		}
	}
	return false
}

// undo takes the trail back to the given size.
func (s *Solver) undo(size int) {
	if len(s.open) > 0 {
		for _, l := range s.stack[size:max(s.head, size)] {
			for _, id := range s.clauses.of[l.Not()].long {
				s.open[id]++
			}
		}
	}
	values := s.values
	for _, l := range s.stack[size:s.size] {
		values[l], values[l.Not()] = unassigned, unassigned
	}
	s.size, s.head = size, min(s.head, size)
}
