package dpll

import (
	"iter"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

type (
	pair   struct{ a, b cnf.Lit }
	longID uint32
)

// occurrences lists the clauses of one literal, without it. The lists never change
// during the search: to pass over a satisfied clause is cheaper than to unlink it.
type occurrences struct {
	binary  []cnf.Lit
	ternary []pair
	long    []longID
}

type clauses struct {
	vars    int
	of      []occurrences // by literal
	long    []cnf.Clause
	units   []cnf.Lit
	empty   bool
	defined int // definitions among them
}

// given yields the formula and the definitions, without repeated literals and tautologies.
func (s *Solver) given(definitions []cnf.Cube) iter.Seq[cnf.Clause] {
	return func(yield func(cnf.Clause) bool) {
		var c cnf.Clause
		tidy := func(given cnf.Clause) bool {
			s.spend(1 + len(given))
			c = append(c[:0], given...)
			slices.Sort(c)
			c = slices.Compact(c)
			return cnf.HasOpposites(c) || yield(c)
		}
		s.formula.Clauses()(tidy)
		for i, conjunction := range definitions {
			slices.Values(conjunction.Defining(cnf.Var(s.formula.Vars() + i).Pos()))(tidy)
		}
	}
}

// load builds all tables, with each kind of list in one block of memory.
func (s *Solver) load() {
	definitions := s.definitions
	vars := s.formula.Vars() + len(definitions)
	s.config.Memory.Require(footprint(s.formula))
	k := clauses{vars: vars, of: make([]occurrences, 2*vars), defined: len(definitions)}

	type lengths [3]uint32 // binary, ternary, long
	counts, total := make([]lengths, 2*vars), lengths{}
	for c := range s.given(definitions) {
		if kind := min(len(c), 4) - 2; kind >= 0 {
			total[kind] += uint32(len(c))
			for _, l := range c {
				counts[l][kind]++
			}
		}
	}
	binary, ternary, long := make([]cnf.Lit, total[0]), make([]pair, total[1]), make([]longID, total[2])
	for l, n := range counts {
		k.of[l] = occurrences{carve(&binary, n[0]), carve(&ternary, n[1]), carve(&long, n[2])}
		s.spend(1)
	}
	longLiterals := make([]cnf.Lit, total[2])
	for c := range s.given(definitions) {
		k.add(c, &longLiterals)
	}
	s.clauses = k
	s.trail = newTrail(&k)
	s.measure = newMeasure(vars)
	s.looker = newLooker(vars)
	s.rootSize = 0
}

// footprint estimates the bytes of all tables.
func footprint(f *cnf.Formula) memory.Size {
	const perVariable, perLiteral = 220, 10
	return perVariable*memory.Size(f.Vars()) + perLiteral*memory.Size(f.Literals())
}

// carve takes an empty list with room for n off the front of block.
func carve[T any](block *[]T, n uint32) []T {
	list := (*block)[:0:n]
	*block = (*block)[n:]
	return list
}

func (k *clauses) add(c cnf.Clause, longLiterals *[]cnf.Lit) {
	switch len(c) {
	case 0:
		k.empty = true
	case 1:
		k.units = append(k.units, c[0])
	case 2:
		for i, l := range c {
			k.of[l].binary = append(k.of[l].binary, c[1-i])
		}
	case 3:
		for i, l := range c {
			k.of[l].ternary = append(k.of[l].ternary, pair{c[(i+1)%3], c[(i+2)%3]})
		}
	default:
		for _, l := range c {
			k.of[l].long = append(k.of[l].long, longID(len(k.long)))
		}
		k.long = append(k.long, append(carve(longLiterals, uint32(len(c))), c...))
	}
}
