package cdcl

import "slices"

// Literals on a cycle of binary implications are equivalent (Aspvall, Plass and
// Tarjan). Substitution keeps one of each such class.

func (s *Solver) substitute() {
	if !s.hasRoom(footprint{perVariable: 24, perClause: 4}) {
		return
	}
	representative, found := s.findEquivalences()
	if !found || !s.propagateRoot() {
		return
	}
	s.detach()
	s.removeEquivalent(representative)
	// The clauses are rewritten by the table alone: the values of removed variables mean nothing.
	replaced := func(l lit) bool { return representative[l] != l }
	mapped := func(c []lit) ([]lit, bool) {
		s.clause = s.clause[:0]
		for _, l := range c {
			s.clause = append(s.clause, representative[l])
		}
		return s.normalize(s.clause)
	}
	for _, h := range s.arena.from(0) {
		s.spend(1)
		if h.is(garbage) || !slices.ContainsFunc(h.literals(), replaced) {
			continue
		}
		if c, ok := mapped(h.literals()); ok {
			s.rewrite(h, c)
		} else {
			s.discard(h)
		}
	}
	binaries := s.binaries
	s.binaries = s.binaries[:0]
	for _, b := range binaries {
		s.spend(1)
		if !replaced(b[0]) && !replaced(b[1]) {
			s.binaries = append(s.binaries, b)
		} else if c, ok := mapped(b[:]); ok {
			s.logAdd(c)
			s.touch(c, lostUse|gainedUse)
			s.addDetached(c, 0)
		}
	}
	s.attach()
}

// removeEquivalent removes each variable that has a representative. Those that
// must stay become their own.
func (s *Solver) removeEquivalent(representative []lit) {
	for v := range variable(len(s.vars)) {
		l, r := v.Pos(), representative[v.Pos()]
		if r == l || s.value(l) != unassigned || s.vars[v].flags&frozen != 0 {
			representative[l], representative[l.Not()] = l, l.Not()
			continue
		}
		for _, c := range [...]binaryClause{{l, r.Not()}, {l.Not(), r}} {
			s.logAdd(c[:])
			s.setAsideClause(c[0], c[:])
		}
		s.state(r).flags |= lostUse
		s.remove(v)
		s.fired.substituted++
		s.spend(1)
	}
}

// findEquivalences returns each literal's representative, by Tarjan's search for
// strongly connected components, and whether any component has two literals.
func (s *Solver) findEquivalences() (representative []lit, found bool) {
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
		low     = make([]uint32, len(s.values))
	)
	representative = make([]lit, len(s.values))
	descend := func(l lit) {
		visited++
		low[l] = visited
		path, open = append(path, step{l, 0, visited}), append(open, l)
	}
	for start := range lit(len(s.values)) {
		if low[start] != 0 || s.value(start) != unassigned {
			continue
		}
		for descend(start); len(path) > 0; {
			s.spend(1)
			top := &path[len(path)-1]
			l, edges := top.literal, s.watches.of(top.literal.Not())
			for ; int(top.edge) < len(edges); top.edge++ {
				if w := edges[top.edge]; w.binary() && s.value(w.blocker) == unassigned {
					if low[w.blocker] == 0 {
						break
					}
					low[l] = min(low[l], low[w.blocker])
				}
			}
			if int(top.edge) < len(edges) {
				descend(edges[top.edge].blocker)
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
					s.learnUnit(l) // Its negation implies it, and it implies its negation.
					return nil, false
				}
			}
			path = path[:len(path)-1]
		}
	}
	return representative, found
}
