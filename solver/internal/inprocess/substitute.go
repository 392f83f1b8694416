package inprocess

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// substitution replaces equivalent literals with one of them, their representative. Literals
// are equivalent if they lie on a cycle of binary implications (Aspvall, Plass and Tarjan).
type substitution struct {
	store *store.Store
	tally // of removed variables
}

func (*substitution) phase() engine.Phase { return engine.Substitute }

func (t *substitution) run(int64) bool {
	t.substitute()
	return false
}

func (t *substitution) substitute() {
	s := t.store
	if !s.HasRoom(store.Footprint{PerVariable: 24, PerClause: 4}) {
		return
	}
	tables := s.Tables.Child()
	defer tables.Close()
	representative, found := t.findEquivalences(tables)
	if !found {
		return
	}
	s.PropagateRoot()
	if s.Inconsistent {
		return
	}
	s.Detach()
	t.removeEquivalent(representative)
	// Removed variables count as true both ways, so the rewriting must go by the table and not by values.
	replaced := func(l lit) bool { return representative[l] != l }
	mapped := func(given []lit) ([]lit, bool) {
		s.Scratch = s.Scratch[:0]
		for _, l := range given {
			s.Scratch = append(s.Scratch, representative[l])
		}
		c, ok := s.InClause.Normalize(s.Scratch)
		for i := 0; ok && s.Proof.Hinted && i < len(given); i++ {
			if l := given[i]; replaced(l) {
				s.Proof.Cite(l.Not(), representative[l])
			}
		}
		return c, ok
	}
	for _, h := range s.Arena.From(0) {
		s.Spend(1)
		if h.Is(store.Garbage) || !slices.ContainsFunc(h.Literals(), replaced) {
			continue
		}
		if c, ok := mapped(h.Literals()); ok {
			s.Rewrite(h, c)
		} else {
			s.Discard(h)
		}
	}
	binaries := s.Binaries
	s.Binaries = s.Binaries[:0]
	for _, b := range binaries {
		s.Spend(1)
		if !replaced(b[0]) && !replaced(b[1]) {
			s.Binaries = append(s.Binaries, b)
			continue
		}
		if c, ok := mapped(b[:]); ok {
			s.Proof.Cite(b[0], b[1])
			s.Proof.Add(c)
			s.Touch(c, store.LostClause|store.GainedClause)
			s.AddDetached(c, 0)
		}
	}
	s.Attach()
}

// removeEquivalent removes each variable that has a representative. Those that
// must stay become their own.
func (t *substitution) removeEquivalent(representative []lit) {
	s := t.store
	for v := range variable(len(s.Vars)) {
		l, r := v.Pos(), representative[v.Pos()]
		if r == l || s.Value(l) != store.Unassigned || s.Vars[v].Flags&store.Frozen != 0 {
			representative[l], representative[l.Not()] = l, l.Not()
			continue
		}
		for _, c := range [...]store.BinaryClause{{l, r.Not()}, {l.Not(), r}} {
			s.Proof.Add(c[:])
			s.SetAsideClause(c[0], c[:])
		}
		s.State(r).Flags |= store.LostClause
		s.Remove(v)
		t.achieved++
		s.Spend(1)
	}
}

// findEquivalences returns each literal's representative, by Tarjan's search for
// strongly connected components, and whether any component has two literals.
func (t *substitution) findEquivalences(tables *memory.Allocator) (representative []lit, found bool) {
	s := t.store
	const done = ^uint32(0)
	type step struct {
		literal lit
		edge    uint32
		index   uint32
	}
	var (
		path    []step
		open    []lit
		visited uint32
		low     = memory.Zeros[uint32](tables, len(s.Values))
	)
	defer memory.Free(tables, low)
	representative = memory.Zeros[lit](tables, len(s.Values))
	descend := func(l lit) {
		visited++
		low[l] = visited
		path, open = append(path, step{l, 0, visited}), append(open, l)
	}
	for start := range lit(len(s.Values)) {
		if low[start] != 0 || s.Value(start) != store.Unassigned {
			continue
		}
		for descend(start); len(path) > 0; {
			s.Spend(1)
			top := &path[len(path)-1]
			l, edges := top.literal, s.Watches.Of(top.literal.Not())
			for ; int(top.edge) < len(edges); top.edge++ {
				if w := edges[top.edge]; w.Binary() && s.Value(w.Blocker) == store.Unassigned {
					if low[w.Blocker] == 0 {
						break
					}
					low[l] = min(low[l], low[w.Blocker])
				}
			}
			if int(top.edge) < len(edges) {
				descend(edges[top.edge].Blocker)
				continue
			}
			if low[l] == top.index {
				first := len(open) - 1
				for open[first] != l {
					first--
				}
				class := open[first:]
				open, found = open[:first], found || len(class) > 1
				chosen := slices.Min(class)
				for _, member := range class {
					representative[member], low[member] = chosen, done
				}
				if low[l.Not()] == done && representative[l.Not()] == chosen {
					s.LearnUnit(l) // Its negation implies it, and it implies its negation.
					return nil, false
				}
			}
			path = path[:len(path)-1]
		}
	}
	return representative, found
}
