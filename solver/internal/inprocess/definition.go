package inprocess

import (
	"slices"

	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Some clauses of a variable define it if, without it, they contradict each other. Elimination then
// needs fewer resolvents (Eén and Biere; Fleury and Biere). AND gates of any width are found by their
// shape, and any other function, such as those that earlier eliminations have composed, as an unsatisfiable core.

const (
	maxDefinedOccurrences = 200
	maxDefiningSize       = 10
)

// definer looks for a definition among the clauses of the variable that elimination tries, the pivot.
type definer struct {
	store *store.Store
	sides *[2][]store.Ref // the clauses of the pivot, by its sign

	finder coreFinder
	// These give the finder's variables and clauses in the store's terms.
	neighbours []variable
	clauses    []store.Ref
}

// findDefinition reports whether v has a definition, and flags its clauses as picked.
func (d *definer) findDefinition(v variable, sides *[2][]store.Ref) bool {
	d.sides = sides
	if len(sides[0]) == 0 || len(sides[1]) == 0 {
		return false
	}
	return d.findAnd(v.Pos()) || d.findAnd(v.Neg()) || d.findCore(v)
}

func (d *definer) forgetDefinition() {
	s := d.store
	for _, side := range d.sides {
		for _, r := range side {
			s.Arena.Header(r).Flags &^= store.Picked
		}
	}
}

// findAnd looks for (¬x a), (¬x b), … and (x ¬a ¬b …).
func (d *definer) findAnd(x lit) bool {
	s := d.store
	long, short := d.sides[x&1], d.sides[x.Not()&1]
	inputs := s.Scratch[:0]
	inputs = append(inputs, x)
	for _, r := range short {
		if c := s.Arena.Literals(r); len(c) == 2 {
			inputs = append(inputs, c[0]^c[1]^x) // the other literal, negated
		}
	}
	s.Scratch = inputs
	if len(inputs) == 1 {
		return false
	}
	s.Stats.Ticks += ticks(len(long))
	s.InClause.Set(inputs, true)
	found := slices.IndexFunc(long, func(r store.Ref) bool { return s.InClause.HasAll(s.Arena.Literals(r)) })
	s.InClause.Set(inputs, false)
	if found < 0 {
		return false
	}
	base := s.Arena.Header(long[found])
	base.Flags |= store.Picked
	s.InClause.Set(base.Literals(), true)
	for _, r := range short {
		if h := s.Arena.Header(r); h.Size == 2 && s.InClause[*h.Literal(0)^*h.Literal(1)^x] {
			h.Flags |= store.Picked
		}
	}
	s.InClause.Set(base.Literals(), false)
	return true
}

// findCore gives the finder as many clauses of v as it takes, the shortest first.
func (d *definer) findCore(v variable) bool {
	s, sides := d.store, d.sides
	if len(sides[0]) < 2 || len(sides[1]) < 2 || len(sides[0])+len(sides[1]) > maxDefinedOccurrences {
		return false
	}
	d.neighbours, d.clauses, d.finder.clauses = d.neighbours[:0], d.clauses[:0], d.finder.clauses[:0]
	shorter := uint32(1)
	for _, longest := range [...]uint32{3, 4, maxDefiningSize} {
		for _, side := range sides {
			for _, r := range side {
				if size := s.Arena.Header(r).Size; shorter < size && size <= longest {
					d.offer(r, v)
				}
			}
		}
		shorter = longest
	}
	core := d.finder.find()
	s.Stats.Ticks += ticks(len(d.clauses) + d.finder.visits/8)
	for rest := core; rest != 0; rest &= rest - 1 {
		s.Arena.Header(d.clauses[lowest(rest)]).Flags |= store.Picked
	}
	return core != 0
}

// offer gives the finder a clause without the pivot, if it has room for that.
func (d *definer) offer(r store.Ref, pivot variable) {
	literals := d.store.Arena.Literals(r)
	if len(d.clauses) == coreWidth || len(d.neighbours)+len(literals) > coreWidth {
		return
	}
	var c literalBits
	for _, l := range literals {
		if l.Var() == pivot {
			continue
		}
		i := slices.Index(d.neighbours, l.Var())
		if i < 0 {
			i, d.neighbours = len(d.neighbours), append(d.neighbours, l.Var())
		}
		c.positive |= variableBits(l&1^1) << i
		c.negative |= variableBits(l&1) << i
	}
	d.clauses, d.finder.clauses = append(d.clauses, r), append(d.finder.clauses, c)
}
