package inprocess

import "github.com/magpie-sat/magpie/solver/internal/store"

const maxResolventSize = 100

// swells reports whether the resolvents have several times the literals of the clauses that they replace, as when
// a value of a one-hot encoding goes. That can wait: it would hide the encoding from variable addition and from local search.
func (e *elimination) swells() bool {
	const factor, slack = 3, 100
	words := 0
	for _, side := range e.sides {
		for _, r := range side {
			words += 1 + int(e.store.Arena.Header(r).Size)
		}
	}
	return len(e.resolvents) > factor*words+slack
}

// resolveAll collects the resolvents on v, and reports whether they are within the
// bounds. If v has a definition, it leaves out the resolvents of two clauses that are both outside
// of it, since they follow from the others.
func (e *elimination) resolveAll(v variable, defined bool) bool {
	s := e.store
	e.resolvents, e.parents = e.resolvents[:0], e.parents[:0]
	room := len(e.sides[0]) + len(e.sides[1])
	if s.Vars[v].Flags&store.Busy == 0 {
		room += e.extraClauses
	}
	for _, p := range e.sides[0] {
		pos := s.Arena.Header(p)
		s.InClause.Set(pos.Literals(), true)
		for _, n := range e.sides[1] {
			neg := s.Arena.Header(n)
			if defined && (pos.Flags|neg.Flags)&store.Picked == 0 {
				continue
			}
			size := e.resolve(v, pos.Literals(), neg.Literals())
			if size > maxResolventSize {
				room = -1
			} else if size > 0 {
				room--
				if s.Proof.Hinted {
					e.parents = append(e.parents, p, n)
				}
			}
			if room < 0 {
				break
			}
		}
		s.InClause.Set(pos.Literals(), false)
		s.Spend(ticks(pos.Size / 4))
		if room < 0 {
			return false
		}
	}
	return true
}

// resolve appends the resolvent of pos, which is marked, and neg. It returns its
// size, or 0 for a tautology.
func (e *elimination) resolve(v variable, pos, neg []lit) int {
	s := e.store
	s.Stats.Ticks += ticks(1 + len(neg)/8)
	begin := len(e.resolvents)
	out := append(e.resolvents, 0) //nolint:gocritic // Kept only if it is no tautology.
	for _, l := range neg {
		if l == v.Neg() || s.InClause.Has(l) {
			continue
		}
		if s.InClause.Has(l.Not()) {
			return 0
		}
		out = append(out, l)
	}
	for _, l := range pos {
		if l != v.Pos() {
			out = append(out, l)
		}
	}
	size := len(out) - begin - 1
	out[begin], e.resolvents = lit(size), out
	return size
}

// addResolvents adds what resolveAll has collected.
func (e *elimination) addResolvents() {
	s, parents := e.store, e.parents
	for rest := e.resolvents; len(rest) > 0; rest = rest[1+rest[0]:] {
		if s.Proof.Hinted {
			s.Proof.Cite(s.Arena.Literals(parents[0])...)
			s.Proof.Cite(s.Arena.Literals(parents[1])...)
			parents = parents[2:]
		}
		e.addResolvent(rest[1 : 1+rest[0]])
	}
}

func (e *elimination) addResolvent(c []lit) {
	s := e.store
	if len(c) == 1 {
		s.LearnUnit(c[0])
		return
	}
	s.Proof.Add(c)
	r := s.Arena.Add(c, 0)
	e.occurrences.list(r, c)
	s.Gain(c)
	e.subsumption.subsumers = append(e.subsumption.subsumers, r)
}
