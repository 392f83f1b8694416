package presolve

import (
	"iter"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Elimination is the heaviest step, and a local one: it touches only the clauses of one
// variable. So the clauses are divided into parts, and each part eliminates the variables that
// no other part mentions, on a core of its own. Encoders number the variables of a circuit or a
// program as they go through it, so ranges of variables make parts with few shared ones.

const (
	// A smaller part is not worth its copying, and a larger one does not fit the cache.
	leastPartClauses = 4000
	mostPartClauses  = 200_000
	// There are more parts than cores, since some take longer than others.
	partsPerCore = 2
	// If more of the variables are shared, too much would be left for one core.
	maxSharedVariables = 0.5
)

// source is the clauses to divide, in the store's numbering.
type source struct {
	each              iter.Seq[[]lit]
	clauses, literals int
}

func storedClauses(s *store.Store) source {
	return source{s.EachClause, s.Irredundant, s.LiteralCount()}
}

// givenClauses is for a store that has only just got its variables, and so numbers them as the formula does.
func givenClauses(s *store.Store) source {
	each := func(yield func([]lit) bool) {
		for c := range s.Formula.Clauses() {
			s.Spend(1)
			if !yield(c) {
				return
			}
		}
	}
	return source{each, s.Formula.Len(), s.Formula.Literals()}
}

// partition assigns each clause to the part in whose range its highest variable lies.
type partition struct {
	width  int    // of a range
	shared []bool // by variable: it is in clauses of other parts than that of its range
	words  []int  // by part: the length of the batch of its clauses
}

func (p *partition) partOf(c []lit) int {
	if len(c) == 0 {
		return 0
	}
	return int(slices.Max(c).Var()) / p.width
}

func partsWanted(s *store.Store, clauses, cores int) int {
	if s.Config.Eager {
		return cores
	}
	if cores == 1 {
		return clauses / mostPartClauses
	}
	return max(min(partsPerCore*cores, clauses/leastPartClauses), clauses/mostPartClauses)
}

// newPartition returns nil if the formula does not divide well.
func newPartition(s *store.Store, from source, parts int) *partition {
	p := &partition{width: len(s.Vars)/parts + 1, shared: make([]bool, len(s.Vars)), words: make([]int, parts)}
	shared := 0
	for c := range from.each {
		part := p.partOf(c)
		p.words[part] += cnf.BatchOverhead + len(c)
		for _, l := range c {
			if int(l.Var()) < part*p.width && !p.shared[l.Var()] {
				p.shared[l.Var()] = true
				shared++
			}
		}
	}
	if float64(shared) > maxSharedVariables*float64(s.ActiveVariables()) && !s.Config.Eager {
		return nil
	}
	return p
}

// eliminateInParts leaves the shared variables, and those near them, to a turn of elimination
// on the whole store. It reports false, and does nothing, if the formula is small or does not divide well.
func eliminateInParts(s *store.Store, from source, c *crew, cores int) bool {
	count := partsWanted(s, from.clauses, cores)
	// The parts' clauses, their results and their extensions exist together for a moment.
	if count < 2 || !s.Config.Memory.Allows(40*memory.Size(from.clauses)+16*memory.Size(from.literals)) {
		return false
	}
	division := newPartition(s, from, count)
	if division == nil {
		return false
	}
	parts := division.cut(s, from)
	s.DropIrredundant()
	// The longest start first, so that the cores end together.
	for _, p := range slices.SortedStableFunc(slices.Values(parts), func(a, b *part) int { return len(b.given) - len(a.given) }) {
		c.start(&p.task, p.eliminate)
	}
	for _, p := range parts {
		c.await(&s.Meter, &p.task)
	}
	for v := range s.Vars {
		if !division.shared[v] {
			s.Vars[v].Flags &^= store.LostClause | store.GainedClause
		}
	}
	for _, p := range parts {
		p.mergeInto(s)
	}
	s.Attach()
	return true
}

// cut copies the clauses into parts.
func (p *partition) cut(s *store.Store, from source) []*part {
	frozen := make([]bool, s.Formula.Vars())
	for v, outer := range s.Names.Outer {
		frozen[outer] = p.shared[v] || s.Vars[v].Flags&store.Frozen != 0
	}
	parts := make([]*part, len(p.words))
	for i, words := range p.words {
		parts[i] = newPart(s, frozen, words)
	}
	for c := range from.each {
		to := parts[p.partOf(c)]
		to.given = to.given.Append(0, s.Names.External(c))
	}
	return parts
}

// mergeInto adds what is left of the part to the store that it came from, while nothing is watched there.
func (p *part) mergeInto(s *store.Store) {
	s.Room.Refused = s.Room.Refused || p.shortOfMemory
	for _, outer := range p.removed {
		s.Remove(s.Names.Inner[outer])
	}
	s.Extension = memory.Append(s.Tables, s.Extension, p.extension...)
	s.Spend(engine.Ticks(len(p.removed)/4 + len(p.extension)/64))
	for _, left := range p.left.All() {
		if c, ok := s.Internal(left); ok {
			s.AddDetached(c, store.Pinned)
		}
		s.Spend(1)
	}
	*p = part{}
}
