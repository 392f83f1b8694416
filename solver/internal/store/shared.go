package store

import (
	"sync"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Watches move, so each engine needs its own. But a clause of two or three literals can as well
// be listed under all of them, and then propagation writes nothing to it. So the lean stores of
// one process have a single copy of those clauses of their formula.

// sharedClauses never change once they are built.
type sharedClauses struct {
	formula *cnf.Formula
	users   int // guarded by sharing
	tables  *memory.Allocator

	building sync.Mutex
	lists    []sharedList // by literal, and one more for the end; nil until built
	others   []Lit
}

// sharedList locates the other literals of a literal's clauses: one for each binary clause, and then a pair for each ternary one.
type sharedList struct{ binaries, ternaries uint32 }

var sharing = struct {
	sync.Mutex
	byFormula map[*cnf.Formula]*sharedClauses
}{byFormula: map[*cnf.Formula]*sharedClauses{}}

// isShared leaves the clauses with a repeated variable to the arena, which gets them cleaned.
func isShared(c []Lit) bool {
	return len(c) == 2 && c[0].Var() != c[1].Var() ||
		len(c) == 3 && c[0].Var() != c[1].Var() && c[0].Var() != c[2].Var() && c[1].Var() != c[2].Var()
}

// joinShared returns the clauses of f, which may not be built yet. A call to leave must follow.
func joinShared(f *cnf.Formula, budget *memory.Budget) *sharedClauses {
	sharing.Lock()
	defer sharing.Unlock()
	shared := sharing.byFormula[f]
	if shared == nil {
		shared = &sharedClauses{formula: f, tables: memory.NewAllocator(budget)}
		sharing.byFormula[f] = shared
	}
	shared.users++
	return shared
}

func (c *sharedClauses) leave() {
	sharing.Lock()
	defer sharing.Unlock()
	if c.users--; c.users == 0 {
		delete(sharing.byFormula, c.formula)
		c.tables.Close()
	}
}

// build does nothing if a peer has done it. It must not end a slice, as the peers may be waiting for it.
func (c *sharedClauses) build() {
	c.building.Lock()
	defer c.building.Unlock()
	if c.lists != nil {
		return
	}
	c.tables.Close() // An earlier attempt may have run out of memory.
	lists := memory.Zeros[sharedList](c.tables, 2*c.formula.Vars()+1)
	for clause := range c.formula.Clauses() {
		if !isShared(clause) {
			continue
		}
		for _, l := range clause {
			if len(clause) == 2 {
				lists[l].binaries++
			} else {
				lists[l].ternaries += 2
			}
		}
	}
	// Each section is filled from its end, which leaves its start in the list.
	end := uint32(0)
	for l, sizes := range lists {
		lists[l] = sharedList{end + sizes.binaries, end + sizes.binaries + sizes.ternaries}
		end = lists[l].ternaries
	}
	others := memory.Zeros[Lit](c.tables, int(end))
	for clause := range c.formula.Clauses() {
		if !isShared(clause) {
			continue
		}
		for i, l := range clause {
			if list := &lists[l]; len(clause) == 2 {
				list.binaries--
				others[list.binaries] = clause[1-i]
			} else {
				list.ternaries -= 2
				others[list.ternaries], others[list.ternaries+1] = clause[(i+1)%3], clause[(i+2)%3]
			}
		}
	}
	c.lists, c.others = lists, others
}

// loadShared has every store pay for the building, so that its search does not depend on which came first.
func (s *Store) loadShared() {
	s.shared = joinShared(s.Formula, s.Config.Memory)
	s.shared.build()
	s.Spend(Ticks(s.Formula.Len()))
}

func (s *Store) leaveShared() {
	if s.shared != nil {
		s.shared.leave()
		s.shared = nil
	}
}

// visitShared propagates the shared clauses. It reports false, and sets s.Conflict, at the first conflict.
func (s *Store) visitShared() bool {
	if len(s.ternaryReasons) < len(s.Literals) {
		s.ternaryReasons = memory.Grow(s.Tables, s.ternaryReasons, len(s.Literals)-len(s.ternaryReasons))[:len(s.Literals)]
	}
	values, lists, others := s.Values, s.shared.lists, s.shared.others
	for s.sharedHead < s.Size && s.Stats.Ticks < s.Slices.EndTicks {
		falsified := At(s.Literals, s.sharedHead).Not()
		s.sharedHead++
		if int(falsified) >= len(lists)-1 {
			continue // Its variable is not the formula's.
		}
		list, end := *At(lists, falsified), At(lists, falsified+1).binaries
		s.Stats.Ticks += Ticks(1 + (end-list.binaries)/8)
		for i := list.binaries; i < list.ternaries; i++ {
			switch other := *At(others, i); *At(values, other) {
			case Unassigned:
				s.Assign(other, binaryReason|Reason(falsified))
			case False:
				s.Conflict = Conflict{NoRef, 2, [3]Lit{falsified, other}}
				return false
			}
		}
		for i := list.ternaries; i < end; i += 2 {
			a, b := *At(others, i), *At(others, i+1)
			sum := *At(values, a) + *At(values, b)
			if sum >= 0 {
				continue
			}
			if sum == 2*False {
				s.Conflict = Conflict{NoRef, 3, [3]Lit{falsified, a, b}}
				return false
			}
			if *At(values, a) == False {
				a, b = b, a
			}
			*At(s.ternaryReasons, s.Size) = [2]Lit{falsified, b}
			s.Assign(a, ternaryReason|Reason(s.Size))
		}
	}
	return true
}

// propagateShared goes on until all literals are visited, in as many slices as that takes.
func (s *Store) propagateShared() bool {
	for s.sharedHead < s.Size {
		ok := s.visitShared()
		if !ok {
			return false
		}
		s.Spend(0)
	}
	return true
}

// checkShared needs the root, with everything propagated.
func checkShared(s *Store) {
	for c := range s.shared.formula.Clauses() {
		require(!isShared(c) || s.satisfied(c) || len(s.appendUnassigned(nil, c)) > 1, "a propagation of a shared clause was missed")
	}
}
